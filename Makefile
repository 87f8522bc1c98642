# Each target installs what it needs into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
SOURCES := pyproject.toml CMakeLists.txt $(shell find cpp src -type f ! -name '*.pyc')
CPP := $(shell find cpp -name '*.cpp' -o -name '*.hpp')

# The CPU build of PyTorch keeps Sionna from pulling in several gigabytes of CUDA.
TORCH ?= torch==2.13.0

.PHONY: demo test lint bench fuzz sanitize installs clean

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.latgauss: $(SOURCES) | $(BIN)/python
	$(PIP) .
	@touch $@

# The requirements of some extras, without building the package again.
extras = $(BIN)/python -c "import sys, tomllib; \
	all = tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']; \
	print(*(line for name in sys.argv[1:] for line in all[name]), sep='\n')" $(1) > $@.txt \
	&& $(PIP) -r $@.txt && touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.fuzz: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(call extras,$*)

$(VENV)/.peers: pyproject.toml | $(BIN)/python
	$(PIP) $(TORCH)
	$(call extras,bench)

demo: $(VENV)/.latgauss
	@mkdir -p demo
	$(BIN)/latgauss ber --antennas 16x16 --modulation 16qam --ebn0 9:2:17 --seed 1 \
		--detector lmmse --detector gibbs --detector ep --detector auto \
		--csv demo/ber.csv --plot demo/ber.png
	@echo "Wrote demo/ber.csv and demo/ber.png"

# PEERS=1 also installs fpylll, Sionna and RTKLIB, without which the tests against them skip.
test: $(VENV)/.latgauss $(VENV)/.test $(if $(PEERS),$(VENV)/.peers)
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: $(VENV)/.latgauss $(VENV)/.lint $(VENV)/.test $(VENV)/.peers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=src $(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	printf '%s\n' $(filter %.cpp,$(CPP)) | xargs -P 2 -I{} $(BIN)/clang-tidy --quiet {} -- \
		-std=c++20 -Icpp -DLG_MODULE=_baseline \
		-isystem "$$($(BIN)/python -c 'import nanobind; print(nanobind.include_dir())')" \
		-isystem "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"

bench: $(VENV)/.latgauss $(VENV)/.peers
	$(BIN)/python benchmarks/run.py $(ONLY)

FUZZ_SECONDS ?= 120
fuzz: $(VENV)/.latgauss $(VENV)/.fuzz
	@mkdir -p build/fuzz
	$(BIN)/python tests/fuzz_text.py build/fuzz -max_total_time=$(FUZZ_SECONDS) -max_len=600 \
		-timeout=10 -artifact_prefix=build/

# The numerical tests, on a build with ASan and UBSan. Needs GCC. Python itself leaks by design.
sanitize: $(VENV)/.latgauss $(VENV)/.test
	$(PIP) --no-deps --upgrade --target build/sanitized . \
		-Ccmake.define.LATGAUSS_SANITIZE=ON -Cinstall.strip=false
	PYTHONPATH="$(CURDIR)/build/sanitized" ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest -q -n auto --capture=sys -k "not sionna" \
		tests/lattice tests/sampling tests/decoding tests/mimo tests/convergence tests/test_gnss.py

installs:
	PYTHON=$(PYTHON) bash .ci/installs

clean:
	rm -rf $(VENV) build demo dist
