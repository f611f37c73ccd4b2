"""The wheel, the installed package and the types. scripts/check-install tries pip itself."""

import ast
import inspect
import os
import runpy
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from wheel.wheelfile import WheelFile

import ctg
from support import LABOUR, PACKAGE, ROOT

# Its folder cannot be on the path, where the sources of ctg would hide the built package.
build_backend = SimpleNamespace(**runpy.run_path(str(ROOT / "lib" / "python" / "build_backend.py")))


def assert_works_from(folder: Path) -> None:
    program = "import ctg, sys; print(ctg.__file__, len(ctg.fhr(sys.argv[1])), ctg.report(sys.argv[1]).format)"
    shown = subprocess.check_output([sys.executable, "-B", "-Wignore", "-c", program, LABOUR], text=True,
                                    env={**os.environ, "PYTHONPATH": str(folder)}, cwd=folder)
    assert shown == f"{folder}/ctg/__init__.py 4800 html\n"


def test_the_wheel_stands_alone(tmp_path: Path) -> None:
    name = build_backend.pack_wheel(PACKAGE, tmp_path)
    assert name.startswith(f"ctg-{ctg.__version__}-py3-none-")
    # Reading checks each file against the wheel's record.
    with WheelFile(tmp_path / name) as wheel:
        assert {"ctg/py.typed", "ctg/__init__.pyi"} < set(wheel.namelist())
        for entry in wheel.infolist():
            os.chmod(wheel.extract(entry, tmp_path), entry.external_attr >> 16)
    assert_works_from(tmp_path)


def test_the_installed_package_can_be_moved(tmp_path: Path) -> None:
    for component in ("tools", "library", "python"):
        subprocess.run(["cmake", "--install", PACKAGE.parents[1], "--prefix", tmp_path / "first", "--component",
                        component], check=True, env={**os.environ, "DESTDIR": ""})
    (tmp_path / "first").rename(tmp_path / "moved")
    module, = tmp_path.glob("moved/**/ctg/__init__.py")
    assert_works_from(module.parents[1])


def test_the_source_archive_holds_what_the_build_needs(tmp_path: Path) -> None:
    with tarfile.open(tmp_path / build_backend.build_sdist(str(tmp_path))) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"PKG-INFO", "pyproject.toml", "lib/python/build_backend.py", "scripts/packaging.cmake"} < names


def test_a_missing_library_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    for module in build_backend.LIBRARIES.keys() - {"gsl"}:
        (tmp_path / f"{module}.pc").write_text(f"Name: {module}\nDescription: x\nVersion: 1\n")
    monkeypatch.setenv("PKG_CONFIG_LIBDIR", str(tmp_path))
    monkeypatch.delenv("PKG_CONFIG_PATH", raising=False)
    with pytest.raises(SystemExit, match="without gsl\\..*\n *sudo apt install libgsl-dev$"):
        build_backend.build_wheel(str(tmp_path))
    monkeypatch.setattr(shutil, "which", lambda name: None if name == "cmake" else name)
    with pytest.raises(SystemExit, match="install cmake libgsl-dev$"):
        build_backend.build_wheel(str(tmp_path))


def test_every_library_of_the_build_is_checked() -> None:
    lines = (ROOT / "scripts" / "packages").read_text().splitlines()
    needed = {name for line in lines if line.startswith("build ") for name in line.split() if name.endswith("-dev")}
    assert set(build_backend.LIBRARIES.values()) == needed - {"libc6-dev"}


def test_the_stub_has_every_keyword() -> None:
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text("utf-8"))
    written = {node.name: [argument.arg for argument in node.args.args + node.args.kwonlyargs]
               for node in stub.body if isinstance(node, ast.FunctionDef)}
    assert "min_bpm" in written["fhr"]
    assert written == {name: list(inspect.signature(function).parameters)
                       for name, function in inspect.getmembers(ctg, inspect.isfunction)}
