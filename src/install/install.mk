# make install, make uninstall and make deb.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^.define DAYCLEAR_VERSION "\(.*\)"/\1/p' src/dayclear.h)
# A release may add to the option structs, so each has a library of its own name.
SONAME = libdayclear.so.$(basename $(VERSION))
DSDP_NOTICE ?= /usr/share/doc/libdsdp-dev/copyright
DEB_MAINTAINER ?= The dayclear project

.PHONY: install uninstall deb

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS)
	@echo "  LD $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME),--no-undefined $^ $(LIBS) -o $@

$(BUILD)/dayclear.1: src/install/manual.sh $(BUILD)/dayclear
	@sh $^ > $@

to = "$(DESTDIR)$(PREFIX)/$(1)"
to_lib = "$(DESTDIR)$(LIBDIR)/$(1)"

install: $(BUILD)/dayclear $(BUILD)/libdayclear.a $(BUILD)/$(SONAME) $(BUILD)/dayclear.1
	install -D -m 755 $(BUILD)/dayclear $(call to,bin/dayclear)
	install -D -m 644 src/dayclear.h $(call to,include/dayclear.h)
	install -D -m 644 $(BUILD)/dayclear.1 $(call to,share/man/man1/dayclear.1)
	install -D -m 644 src/install/completion.bash $(call to,share/bash-completion/completions/dayclear)
	install -D -m 644 -t $(call to,share/doc/dayclear) README.md LICENSE
	if [ -f "$(DSDP_NOTICE)" ]; then \
		install -m 644 "$(DSDP_NOTICE)" $(call to,share/doc/dayclear/DSDP-LICENSE); \
	else echo "DSDP's notice is not installed: set DSDP_NOTICE before you pass this on." >&2; fi
	for page in $$(find docs -type f); do \
		install -D -m 644 $$page $(call to,share/doc/dayclear/$$page) || exit; done
	install -D -m 644 -t $(call to_lib,) $(BUILD)/libdayclear.a $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $(call to_lib,libdayclear.so)
	printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'includedir=$${prefix}/include' '' \
		'Name: dayclear' 'Description: Database-backed electricity market simulator' \
		'Version: $(VERSION)' 'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -ldayclear' \
		'Libs.private: $(LIBS) -pthread' > $(BUILD)/dayclear.pc
	install -D -m 644 $(BUILD)/dayclear.pc $(call to_lib,pkgconfig/dayclear.pc)
	@[ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || ldconfig

uninstall:
	rm -f $(call to,bin/dayclear) $(call to,include/dayclear.h) $(call to,share/man/man1/dayclear.1) \
		$(call to,share/bash-completion/completions/dayclear) $(call to_lib,libdayclear.a) \
		$(call to_lib,libdayclear.so) $(call to_lib,$(SONAME)) $(call to_lib,pkgconfig/dayclear.pc)
	rm -rf $(call to,share/doc/dayclear)

deb: | need-deb
	@rm -rf $(BUILD)/deb
	@umask 022 && $(MAKE) -s install DESTDIR=$(abspath $(BUILD))/deb/debian/dayclear PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)
	@sh src/install/deb.sh $(BUILD)/deb $(VERSION) "$(DEB_MAINTAINER)"
