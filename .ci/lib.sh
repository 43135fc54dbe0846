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

# Without paths in what it compiles, Go shares its build cache between this checkout and the clones that steps make.
GOFLAGS=$(go env GOFLAGS)
[[ $GOFLAGS == *-trimpath* ]] || GOFLAGS="${GOFLAGS:+$GOFLAGS }-trimpath"
export GOFLAGS

# As the image is built. With cgo in some steps and not in others, much would be compiled twice.
export CGO_ENABLED=0

export GOLANGCI=github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

fail() {
	echo "$*" >&2
	exit 1
}

# skip ends a step that cannot run here. .ci/run reports it as skipped, not as passed.
skip() {
	echo "Skipped: $*" >&2
	exit 77
}

# install_once FOLDER COMMAND... runs a command that fills a folder of the cache, unless it has done so before.
# If another process is at it, this waits for the result.
install_once() {
	local folder=$1
	shift
	(
		flock 9
		if [[ ! -e $folder/installed ]]; then
			"$@" && touch "$folder/installed"
		fi
	) 9>"$folder.lock"
}

make_venv() {
	python3 -m venv --clear "$1" &&
		"$1/bin/pip" install --quiet --disable-pip-version-check --requirement "$2"
}

# use_python [REQUIREMENTS] puts a Python with exactly those packages on PATH.
use_python() {
	local requirements=${1:-.ci/requirements.txt} venv
	venv=$CACHE/python-$(cksum <"$requirements" | cut -d' ' -f1)
	install_once "$venv" make_venv "$venv" "$requirements"
	PATH=$venv/bin:$PATH
}

# use_go_tool NAME PACKAGE@VERSION puts that version of a command on PATH. Debug information would only slow the build.
use_go_tool() {
	local folder=$CACHE/$1-${2##*@}
	install_once "$folder" env GOGC=400 GOBIN="$folder" go install -ldflags='-s -w' "$2"
	PATH=$folder:$PATH
}

# use_arcmill builds the checkout as ARCMILL and puts it on PATH.
use_arcmill() {
	export ARCMILL=${CI_BIN:-$SCRATCH/bin}/arcmill
	go build -o "$ARCMILL" ./cmd/arcmill
	PATH=$(dirname "$ARCMILL"):$PATH
}

# use_wheel builds the Python package for this machine, and puts a new Python that has it on PATH, and so its arcmill too.
use_wheel() {
	local wheels=${CI_BIN:-$SCRATCH/bin}/wheels venv=$SCRATCH/venv where='import sysconfig; print(sysconfig.get_path("purelib"))'
	use_python python/tests/requirements.txt
	[[ -d $wheels ]] || python/build-wheels "$wheels" "$(go env GOOS)/$(go env GOARCH)"
	# The other packages, pip among them, are borrowed from the cache.
	python -m venv --without-pip "$venv"
	python -c "$where" >"$("$venv/bin/python" -c "$where")/borrowed.pth"
	PATH=$venv/bin:$PATH
	python -m pip install --quiet --disable-pip-version-check --no-index "$wheels"/*.whl
}

# use_release [COMMIT] builds a release, by default the first, from the history, as $RELEASE/arcmill beside its source.
use_release() {
	local commit=${1:-3472bcc}
	if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
		skip "this clone lacks commit $commit. If it is shallow, run: git fetch --unshallow"
	fi
	export RELEASE=$SCRATCH/release-$commit
	mkdir "$RELEASE"
	git archive "$commit" | tar -x -C "$RELEASE"
	go -C "$RELEASE" build -o arcmill ./cmd/arcmill
}

need_corpora() {
	[[ -d $CORPORA/en-ewt ]] || fail "no corpora in $CORPORA: set ARCMILL_CORPORA to their folder"
}
