FUZZ_SECONDS ?= 60
$(BUILD)/fuzz-import: $(call objects,tests/fuzz/import.c) $(BUILD)/libdayclear.a
	@$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

# Clang, unlike gcc, objects to the end of an empty vector, which is a null pointer plus 0.
fuzz: | need-fuzz
	@$(MAKE) $(BUILD)/fuzz/fuzz-import BUILD=$(BUILD)/fuzz CC=clang CFLAGS="-O1 -g" \
		EXTRA_FLAGS="$(SANITIZERS) -fsanitize=fuzzer-no-link -fno-sanitize=pointer-overflow"
	@mkdir -p $(BUILD)/fuzz/corpus
	$(BUILD)/fuzz/fuzz-import -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=20 \
		-artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/corpus tests/samples import/mappings
