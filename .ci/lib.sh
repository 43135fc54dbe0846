# Sourced by each step and by the scripts in bench/. It moves to the top of the checkout and sets:
#   CACHE    installed tools, kept between runs (ARCMILL_TOOL_CACHE)
#   CORPORA  the public corpora (ARCMILL_CORPORA)
#   SCRATCH  an empty folder, removed at exit
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

CACHE=${ARCMILL_TOOL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/arcmill}
CORPORA=$(realpath -m "${ARCMILL_CORPORA:-../shared/data}")
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
mkdir -p "$CACHE"
export CACHE CORPORA SCRATCH ARCMILL_CORPORA=$CORPORA ARCMILL_REQUIRE_CORPORA=1 PYTHONDONTWRITEBYTECODE=1

fail() {
	echo "$*" >&2
	exit 1
}

# use_python [REQUIREMENTS] puts a Python with exactly those packages on PATH.
use_python() {
	local requirements=${1:-.ci/requirements.txt} venv
	venv=$CACHE/python-$(cksum <"$requirements" | cut -d' ' -f1)
	if [[ ! -e $venv/installed ]]; then
		python3 -m venv --clear "$venv"
		"$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$requirements"
		touch "$venv/installed"
	fi
	PATH=$venv/bin:$PATH
}

# use_arcmill builds the checkout as ARCMILL and puts it on PATH.
use_arcmill() {
	export ARCMILL=$SCRATCH/bin/arcmill
	go build -o "$ARCMILL" ./cmd/arcmill
	PATH=$SCRATCH/bin:$PATH
}

need_corpora() {
	[[ -d $CORPORA/en-ewt ]] || fail "no corpora in $CORPORA: set ARCMILL_CORPORA to their folder"
}
