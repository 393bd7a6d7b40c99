# Links a private copy of the packaged DSDP into one object with our two files that use it.
# dsdp_runtime.c says why. DSDP's names are made local, so a host program may have its own DSDP.

OBJCOPY ?= objcopy
DSDP_ARCHIVE = $(shell $(CC) -print-file-name=libdsdp.a)
DSDP_RENAMED = malloc calloc free exit printf __printf_chk puts putchar dstev_ dpotrf_
DSDP_USERS := $(call objects,src/solver/dsdp.c src/solver/dsdp_runtime.c)
LIBRARY_OBJECTS := $(filter-out $(DSDP_USERS),$(LIBRARY_OBJECTS)) $(BUILD)/generated/dsdp-private.o

$(BUILD)/generated/dsdp-private.o: $(DSDP_USERS) src/solver/dsdp.mk
	@$(OBJCOPY) $(foreach name,$(DSDP_RENAMED),--redefine-sym $(name)=dc_dsdp_$(name)) \
		$(DSDP_ARCHIVE) $(@:.o=.a)
	@nm --quiet --extern-only --defined-only --just-symbols $(@:.o=.a) > $(@:.o=.names)
	@$(LD) -r $(DSDP_USERS) $(@:.o=.a) -o $@
	@$(OBJCOPY) --localize-symbols=$(@:.o=.names) $@
