# make            build build/dayclear
# make demo       import and replay two example markets: an auction and a pool
# make test       run the tests, on SQLite and on a throw-away PostgreSQL
# make install    install under PREFIX (/usr/local), or stage under DESTDIR; make deb packages it
# docs/development.md has the other targets. Missing packages are installed first, unless
# INSTALL_DEPS=no.

BUILD ?= build
SHARED ?= ../shared
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
MAKEFLAGS += -j$(JOBS) --no-print-directory
export INSTALL_DEPS

WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wformat=2 -Wvla \
	-Wno-missing-field-initializers $(if $(CI),-Werror)
# No fused multiply-add, so that results are the same to the bit on every processor.
BASE_FLAGS = -std=c17 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -ffp-contract=off -fno-math-errno -pthread \
	-fPIC -fvisibility=hidden -Isrc -I. -I$(BUILD)/generated -isystem /usr/include/postgresql
LIBS = -lsqlite3 -lpq -lglpk -llapack -lblas -lklu -lcxsparse -lcsv -larchive -lexpat -lz -lnettle -lutf8proc -ljansson -lm

LIBRARY_SOURCES := $(filter-out src/cli/%,$(wildcard src/*.c src/*/*.c src/*/*/*.c)) \
	$(filter-out import/examples/%,$(wildcard import/*.c import/*/*.c import/*/*/*.c))
CLI_SOURCES := $(wildcard src/cli/*.c)
TEST_SOURCES := $(filter-out tests/bench/% tests/fuzz/% tests/tools/%,$(wildcard tests/*.c tests/*/*.c))
C_FILES := $(wildcard $(addsuffix /*.[ch],src src/* src/*/* import import/* import/*/* tests tests/*))

EMBEDDED := migrations views queries mappings styles statements
files_migrations := $(sort $(wildcard migrations/*.sql))
files_views := $(sort $(wildcard sql/views/*.sql))
files_queries := $(sort $(wildcard sql/queries/*.sql))
files_mappings := $(sort $(wildcard import/mappings/*.csv))
files_styles := src/report/report.css
files_statements := $(sort $(wildcard sql/store/*.sql))

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES)) $(EMBEDDED:%=$(BUILD)/generated/%.o)
COMPILE = $(CC) $(BASE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(FOLDER_CFLAGS) $(EXTRA_FLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(EXTRA_FLAGS) $(LDFLAGS)

# A build for tests may optimise only the folders whose loops repay the compiler's time.
$(foreach folder,auction commitment network solver,$(BUILD)/objects/src/$(folder)/%.o): \
	FOLDER_CFLAGS = $(ENGINE_CFLAGS)

.PHONY: all demo test test-browser test-sanitized test-threads test-faults test-enumeration test-cluster \
	test-install check-data bench fuzz lint lint-layers lint-links lint-recipes lint-format lint-python \
	docs format clean
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

all: $(BUILD)/dayclear

include src/solver/dsdp.mk

# Any other group implies the build's.
need-%:
	@sh .setup/packages.sh $*
need-test need-lint need-bench need-fuzz need-cluster need-deb need-install-test: need-build

$(BUILD)/generated/%.c: src/base/embed.awk $$(files_$$*)
	@mkdir -p $(@D)
	@awk -v list=$(filter-out statements,$*) -f $< $(files_$*) > $@

$(BUILD)/generated/statements.h: src/base/embed.awk $(files_statements)
	@mkdir -p $(@D)
	@awk -v header=1 -f $< $(files_statements) > $@

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c | need-build
	@$(COMPILE) -c $< -o $@

$(BUILD)/objects/%.o: %.c Makefile | $(BUILD)/generated/statements.h need-build
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/libdayclear.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/dayclear: $(call objects,$(CLI_SOURCES)) $(BUILD)/libdayclear.a
	@echo "  LD $@"
	@$(LINK) $^ $(LIBS) -o $@

$(BUILD)/make-example: $(call objects,import/examples/make_example.c) $(BUILD)/libdayclear.a
	@$(LINK) $^ $(LIBS) -o $@

$(BUILD)/make-pool-series: $(call objects,import/examples/make_pool_series.c) $(BUILD)/libdayclear.a
	@$(LINK) $^ $(LIBS) -o $@

demo: $(BUILD)/dayclear $(BUILD)/make-example $(BUILD)/make-pool-series
	@rm -rf $(BUILD)/demo && mkdir -p $(BUILD)/demo
	$(BUILD)/make-example $(BUILD)/demo/example
	$(BUILD)/dayclear import $(BUILD)/demo/example --db $(BUILD)/demo/demo.db
	$(BUILD)/dayclear replay --run base --db $(BUILD)/demo/demo.db
	$(BUILD)/dayclear query --saved monthly-prices --db $(BUILD)/demo/demo.db
	cp -R import/examples/pool $(BUILD)/demo/pool
	$(BUILD)/make-pool-series $(BUILD)/demo/pool
	$(BUILD)/dayclear import $(BUILD)/demo/pool --db $(BUILD)/demo/pool.db
	$(BUILD)/dayclear replay --run base --db $(BUILD)/demo/pool.db
	$(BUILD)/dayclear query --saved monthly-prices --db $(BUILD)/demo/pool.db
	$(BUILD)/dayclear report --run base -o $(BUILD)/demo/pool.html --db $(BUILD)/demo/pool.db
	$(BUILD)/dayclear replay --scenario import/examples/stronger-grid.csv --db $(BUILD)/demo/demo.db
	$(BUILD)/dayclear report --run stronger-grid --against base -o $(BUILD)/demo/report.html \
		--db $(BUILD)/demo/demo.db

include src/install/install.mk

# The tests make chosen allocations fail, and make two jobs solve at the same time.
$(call objects,$(TEST_SOURCES)): | need-test
$(BUILD)/run-tests: $(call objects,$(TEST_SOURCES)) $(BUILD)/libdayclear.a
	@$(LINK) $^ -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc \
		-Wl,--wrap=dc_run_isolated $(LIBS) -lcmocka -o $@

$(BUILD)/full-disk.so: tests/tools/full_disk.c | need-build
	@$(CC) $(BASE_FLAGS) $(WARNINGS) $(CFLAGS) -fvisibility=default -shared $< -o $@

TEST_PROGRAMS = $(addprefix $(BUILD)/,run-tests dayclear make-example full-disk.so)
WORKERS ?= $(if $(ONLY),1,$(JOBS))

test: $(TEST_PROGRAMS)
	@bash tests/tools/run-tests.sh $(abspath $(BUILD)) $(WORKERS) $(ONLY)

test-browser: $(TEST_PROGRAMS) | need-browser
	@bash tests/tools/run-tests.sh $(abspath $(BUILD)) 1 --browser $(ONLY)

SANITIZERS = -DDC_SANITIZE -fsanitize=address,undefined -fno-sanitize-recover=all
# The tests start the program hundreds of times, and linked thus it starts sooner.
SANITIZED_LDFLAGS = -no-pie $(if $(findstring clang,$(shell $(CC) --version)),,-static-libasan -static-libubsan)
SANITIZED ?= test
test-sanitized:
	@$(MAKE) $(SANITIZED) BUILD=$(BUILD)/sanitized CFLAGS="-Og -g1" ENGINE_CFLAGS=-O1 \
		EXTRA_FLAGS="$(SANITIZERS)" LDFLAGS="$(LDFLAGS) $(SANITIZED_LDFLAGS)"

# ThreadSanitizer cannot start under the widest randomisation of addresses.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)
THREAD_CFLAGS ?= -Og -g1
test-threads:
	@TSAN_OPTIONS=halt_on_error=1 $(FIXED_ADDRESSES) $(MAKE) test BUILD=$(BUILD)/threads \
		CFLAGS="$(THREAD_CFLAGS)" EXTRA_FLAGS="-DDC_SANITIZE -fsanitize=thread" \
		TEST_SOURCES="$(wildcard tests/*.c tests/threads/*.c)"

test-faults:
	@DAYCLEAR_KILLS=250 $(MAKE) test ONLY=faults

test-enumeration:
	@DAYCLEAR_DAYS_TIMES=20 $(MAKE) test ONLY=enumeration

test-cluster: $(BUILD)/dayclear $(BUILD)/make-example | need-test need-cluster
	@DAYCLEAR_BUILD=$(abspath $(BUILD)) sh tests/tools/with-postgres.sh sh tests/tools/cluster.sh

test-install: | need-install-test
	@sh tests/install/check.sh

check-data: $(BUILD)/dayclear
	@sh tests/tools/check-data.sh $(BUILD)/dayclear $(SHARED)

$(BUILD)/python/ready: tests/bench/requirements.txt | need-bench
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet -r $<
	@touch $@

$(BUILD)/single-period: $(call objects,tests/bench/single_period.c) $(BUILD)/libdayclear.a
	@$(LINK) $^ $(LIBS) -o $@

bench: $(BUILD)/dayclear $(BUILD)/make-example $(BUILD)/single-period $(BUILD)/python/ready | need-test
	@DAYCLEAR_BUILD=$(abspath $(BUILD)) PG_FSYNC=on sh tests/tools/with-postgres.sh \
		$(BUILD)/python/bin/python tests/bench/run.py $(SHARED)/data $(ONLY)

include tests/fuzz/fuzz.mk

# The static analyzer's budget for one function. Clang's own, 225000, takes about seven times as long.
ANALYZER_NODES ?= 15000
TIDY = $(BUILD)/tidy-$(ANALYZER_NODES)
TIDY_STAMPS = $(patsubst %.c,$(TIDY)/%.ok,$(filter %.c,$(C_FILES)))

# A file is checked again only when it or one of its headers has changed.
$(TIDY)/%.ok: %.c .clang-tidy | $(BUILD)/generated/statements.h need-test need-lint
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(BASE_FLAGS) -fno-caret-diagnostics \
		-Wp,-dependency-file,$(@:.ok=.d),-MT,$@,-MP \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)
	@touch $@

lint: lint-layers lint-links lint-recipes lint-format lint-python $(TIDY_STAMPS)

lint-layers:
	@sh tests/tools/check-layers.sh .

lint-links:
	@sh tests/tools/check-links.sh .

lint-recipes: | need-build
	@sh tests/tools/check-recipes.sh $(CC) $(BASE_FLAGS) $(WARNINGS)

lint-format: | need-lint
	@clang-format --dry-run --Werror $(C_FILES)

lint-python: $(BUILD)/python/ready
	$(BUILD)/python/bin/ruff check --no-cache tests/bench
	$(BUILD)/python/bin/ruff format --no-cache --check tests/bench
	$(BUILD)/python/bin/mypy --strict --cache-dir=$(BUILD)/mypy tests/bench

docs:
	@mkdir -p $(BUILD)
	@awk -f tests/tools/views-page.awk sql/views/columns.txt > $(BUILD)/views.md
	@cp $(BUILD)/views.md docs/views.md

format: | need-lint
	@clang-format -i $(C_FILES)

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/objects/*/*.d $(BUILD)/objects/*/*/*.d $(BUILD)/objects/*/*/*/*.d)
-include $(wildcard $(TIDY_STAMPS:.ok=.d))
