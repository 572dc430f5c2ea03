#!/bin/sh
# install_torch.sh PYTHON REQUIREMENTS
# On Linux, pip's PyTorch brings gigabytes of CUDA libraries. Without an NVIDIA card this installs the CPU build of the
# pinned version first. Where it installs nothing, pip goes on to take its default. FUDEATO_TORCH=default asks for that.
set -eu

python=$1
version=$(sed -n 's/^torch==//p' "$2")
[ -n "$version" ] && [ "$(uname -s)" = Linux ] && [ "${FUDEATO_TORCH:-}" != default ] || exit 0
nvidia-smi >/dev/null 2>&1 && exit 0
"$python" -m pip freeze 2>/dev/null | grep -Eqx "torch==$version(\+.*)?" && exit 0

# The operator's own mirror may have it.
"$python" -m pip install --quiet --no-deps "torch==$version+cpu" 2>/dev/null && exit 0

# uv knows where PyTorch publishes its builds, and is needed for nothing else.
if "$python" -m pip install --quiet "uv>=0.8,<1" &&
    "$python" -m uv pip install --quiet --no-cache --no-deps --python "$python" --torch-backend cpu "torch==$version"; then
    echo "There is no NVIDIA card, so PyTorch's CPU build was installed."
else
    echo "PyTorch's CPU build could not be fetched. Taking the default build, which is several gigabytes larger."
fi
"$python" -m pip uninstall --quiet --yes uv 2>/dev/null || true
