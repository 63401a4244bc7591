# What the scripts share for installing things, and for building for other targets. They source it.

has() { command -v "$1" >/dev/null 2>&1; }

# Installs Debian packages, or says which are needed.
install_packages() {
  if ! has apt-get; then
    echo "Install these with your package manager. Debian calls them: $*" >&2
    exit 1
  fi
  local as_root=()
  if [ "$(id -u)" != 0 ]; then
    has sudo || { echo "As root, run: apt-get install $*" >&2; exit 1; }
    as_root=(sudo)
  fi
  echo "Installing: $*" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >&2
}

# The folder that cargo builds in.
target_folder() {
  cargo metadata --format-version 1 --no-deps | python3 -c 'import json, sys; print(json.load(sys.stdin)["target_directory"])'
}

# Gets a standard library for a target. `cargo_for` is then the cargo that has it, `std_options` are the options that
# its commands need, and `clippy_driver` is its clippy. The second argument names the target's panic runtime.
#
# rustup's library comes first. Where rustup has none to give, Debian's compiler builds one from source.
prepare_target() {
  local target=$1 panic_runtime=$2
  cargo_for=(cargo)
  std_options=()
  clippy_driver=$(command -v clippy-driver || true)
  if [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then return; fi
  # Once Debian's is installed, rustup has been tried, and another try could be slow to fail.
  if [ ! -d /usr/lib/rustlib/src/rust/library ] && has rustup && timeout 120 rustup target add "$target" >&2; then return; fi

  if [ ! -d /usr/lib/rustlib/src/rust/library ] || [ ! -x /usr/bin/cargo ] || [ ! -x /usr/bin/clippy-driver ]; then
    install_packages rustc-web cargo-web rust-web-src rust-web-clippy
  fi
  local linker
  linker=$(find "$(rustc --print sysroot)/lib/rustlib" -name rust-lld | head -n 1)
  cargo_for=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$linker" /usr/bin/cargo)
  std_options=("-Zbuild-std=std,$panic_runtime")
  clippy_driver=/usr/bin/clippy-driver
}
