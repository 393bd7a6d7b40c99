# make fuzz runs each target of tests/fuzz/run.sh for FUZZ_SECONDS; ONLY=name picks some.
FUZZ_SECONDS ?= 60
FUZZ_CC ?= clang

# Only the code that reads input guides the fuzzer; the rest runs under the sanitizers alone.
FUZZ_GUIDES := $(filter import/% src/market/% src/scenario/%,$(LIBRARY_SOURCES))
$(call objects,$(FUZZ_GUIDES)): COMPILE += $(FUZZ_COVERAGE)

$(BUILD)/fuzz-import: $(call objects,tests/fuzz/import.c tests/import/containers.c) $(BUILD)/libdayclear.a
	@$(LINK) -fsanitize=fuzzer -Wl,--wrap=dc_formats_builtin $^ $(LIBS) -o $@

# Clang, unlike gcc, objects to the end of an empty vector, which is a null pointer plus 0.
.PHONY: fuzzer
fuzzer: | need-fuzz
	@$(MAKE) $(BUILD)/fuzz/fuzz-import BUILD=$(BUILD)/fuzz CC="$(FUZZ_CC)" \
		CFLAGS="-O1 -gline-tables-only" FUZZ_COVERAGE=-fsanitize=fuzzer-no-link \
		EXTRA_FLAGS="$(SANITIZERS) -fno-sanitize=pointer-overflow"

fuzz: fuzzer
	@sh tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(ONLY)
