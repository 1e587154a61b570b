"""The mending of the C that mypyc generates."""

import runpy
from pathlib import Path

import pytest

SETUP = Path(__file__).parent.parent / "setup.py"
TAKES_VECTORS = "def scale(sizes: vec[i64], rates: vec[float]) -> None: ..."
TAKES_NONE = "def make(rows: list[vec[i64]]) -> vec[i64]: ..."
WRAPPER = "    arg_sizes = VecI64Api.unbox(obj_sizes);\n    arg_rates = VecFloatApi.unbox(obj_rates);\n"
SETTER = "    tmp = VecI64Api.unbox(value);\n"


@pytest.fixture
def mended(tmp_path, monkeypatch):
    """Runs setup.py in an empty folder, and then its mending on a library of this source and this C."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("setuptools.setup", lambda **_: None)
    script = runpy.run_path(str(SETUP))

    def mend(source, code, version=script["LEAKING_MYPYC"]):
        monkeypatch.setattr("mypy.version.__version__", version)
        Path("build").mkdir(exist_ok=True)
        Path("build/__native_hot.c").write_text(code)
        Path("hot.py").write_text(source)
        script["mend_vector_arguments"]("hot", [Path("hot.py")])
        return Path("build/__native_hot.c").read_text()

    return mend


def test_each_vector_argument_is_given_back_once(mended):
    code = mended(TAKES_VECTORS, WRAPPER + SETTER)
    assert code.splitlines() == [
        "    arg_sizes = VecI64Api.unbox(obj_sizes); VEC_I64_DECREF(arg_sizes);",
        "    arg_rates = VecFloatApi.unbox(obj_rates); VEC_FLOAT_DECREF(arg_rates);",
        SETTER.rstrip(),
    ]
    assert mended(TAKES_VECTORS, code) == code


@pytest.mark.parametrize("code", [SETTER, WRAPPER + "    arg_more = (VecI64Api.unbox(obj_more));\n"])
def test_the_build_fails_if_the_mending_misses(mended, code):
    with pytest.raises(SystemExit, match=r"__native_hot\.c .* would leak"):
        mended(TAKES_VECTORS, code)


def test_a_library_without_vector_arguments_needs_none(mended):
    assert mended(TAKES_NONE, SETTER) == SETTER


def test_another_mypyc_is_left_alone_with_a_warning(mended):
    with pytest.warns(UserWarning, match=r"mypyc 9\.9"):
        assert mended(TAKES_VECTORS, WRAPPER, version="9.9") == WRAPPER
