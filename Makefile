# rustup installs here, and Homebrew keeps SDL where the linker does not look.
export PATH := $(PATH):$(HOME)/.cargo/bin
ifeq ($(shell uname),Darwin)
export LIBRARY_PATH := $(LIBRARY_PATH):$(shell brew --prefix)/lib
endif

.PHONY: run build test bench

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
