"""What pip calls to build the package (PEP 517). CMake does the building, and this packs the result.

It needs no other Python package, so it also works with no index. The setting `build-dir` keeps the build.
"""

import base64
import csv
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).absolute().parents[2]
SOURCES = ["cmd", "formats", "lib", "man", "scripts", "testdata", "CMakeLists.txt", "CONTRIBUTING.md", "README.md",
           "pyproject.toml"]

# The Debian package for each module of pkg-config. A test holds this to scripts/packages.
LIBRARIES = {
    "cairo": "libcairo2-dev", "expat": "libexpat1-dev", "fftw3": "libfftw3-dev", "fontconfig": "libfontconfig-dev",
    "gsl": "libgsl-dev", "libcjson": "libcjson-dev", "libmpg123": "libmpg123-dev", "libzip": "libzip-dev",
    "matio": "libmatio-dev", "sndfile": "libsndfile1-dev", "soxr": "libsoxr-dev", "zlib": "zlib1g-dev",
}


def check_dependencies() -> None:
    programs = {"cmake": "cmake", "pkg-config": "pkg-config", "make": "make", "cc": "gcc libc6-dev"}
    if os.environ.get("CC"):
        del programs["cc"]
    if os.environ.get("CMAKE_GENERATOR"):
        del programs["make"]
    missing = {name: package for name, package in programs.items() if not shutil.which(name)}
    if "pkg-config" not in missing:
        missing.update({module: package for module, package in LIBRARIES.items()
                        if subprocess.run(["pkg-config", "--exists", module]).returncode != 0})
    if missing:
        raise SystemExit(f"ctg cannot be built without {', '.join(missing)}. On Debian or Ubuntu, run:\n"
                         f"    sudo apt install {' '.join(missing.values())}")


def version() -> str:
    return str(re.findall(r"project\(ctg VERSION ([0-9.]+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0])


def metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    fields = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {version()}",
              f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
              *(f"Requires-Dist: {dependency}" for dependency in project["dependencies"]),
              "Description-Content-Type: text/markdown"]
    return "\n".join([*fields, "", (ROOT / project["readme"]).read_text("utf-8")]).encode()


def pack_wheel(package: Path, folder: Path) -> str:
    """Packs the folder that the target `python` made, with copies in place of its links."""
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    name, info = f"ctg-{version()}-{tag}.whl", f"ctg-{version()}.dist-info"
    files = {f"ctg/{path.name}": path.read_bytes() for path in sorted(package.iterdir()) if not path.is_dir()}
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: ctg\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = io.StringIO()
    for path, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        csv.writer(record).writerow([path, f"sha256={digest}", len(data)])
    csv.writer(record).writerow([f"{info}/RECORD", "", ""])
    files[f"{info}/RECORD"] = record.getvalue().encode()
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path == "ctg/ctg-report" else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    info = Path(metadata_directory, f"ctg-{version()}.dist-info")
    info.mkdir(exist_ok=True)
    (info / "METADATA").write_bytes(metadata())
    return info.name


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None,
                metadata_directory: str | None = None) -> str:
    check_dependencies()
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    with tempfile.TemporaryDirectory(prefix="ctg-build-") as scratch:
        build = Path((config_settings or {}).get("build-dir", scratch)).absolute()
        for arguments in (["-S", str(ROOT), "-B", str(build), f"-DCTG_PYTHON={sys.executable}"],
                          ["--build", str(build), "--target", "python", "--parallel", jobs]):
            if subprocess.run(["cmake", *arguments]).returncode != 0:
                raise SystemExit("ctg's library could not be built; the messages above say why")
        return pack_wheel(build / "python" / "ctg", Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f"ctg-{version()}"
    with tarfile.open(Path(sdist_directory, top + ".tar.gz"), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{top}/{name}", filter=lambda item: None if "__pycache__" in item.name else item)
        data = metadata()
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return top + ".tar.gz"
