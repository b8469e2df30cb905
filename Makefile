# rustup installs here, and Homebrew keeps SDL where the linker does not look.
export PATH := $(PATH):$(HOME)/.cargo/bin
ifeq ($(shell uname),Darwin)
export LIBRARY_PATH := $(LIBRARY_PATH):$(shell brew --prefix)/lib
endif

PREFIX ?= $(HOME)/.local

.PHONY: run build test bench install uninstall dist test-dist docs gallery

# make run ARGS="examples/power/Paint"
run: build
	target/release/powerlogo $(ARGS)

build:
	@scripts/install-packages build
	env cargo build --release --locked

test:
	@scripts/install-packages test
	env cargo test --locked

bench:
	@scripts/install-packages bench
	env cargo bench --locked --bench peers -- $(PARTS)

install: build
	scripts/install "$(PREFIX)"

uninstall:
	scripts/install "$(PREFIX)" remove

dist: build
	@scripts/install-packages dist
	scripts/build-windows
	scripts/dist

test-dist: dist
	@scripts/install-packages test-dist
	scripts/try-dist

docs:
	@scripts/install-packages build
	env UPDATE_DOCS=1 cargo test --locked --lib the_reference_is_current

gallery: build
	scripts/gallery
