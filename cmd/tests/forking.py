"""Usage: forking.py CODE

Runs CODE, and then each request on standard input in a child process. A request is a folder and more
code, each ended by a zero byte. The answer is a line with the child's exit status.
"""
import os
import sys
import traceback
from typing import Any


def read_field() -> str:
    field = bytearray()
    while (byte := sys.stdin.buffer.read(1)) not in (b'', b'\0'):
        field += byte
    return field.decode()


def run_in_child(folder: str, code: str, names: dict[str, Any]) -> int:
    if os.fork() != 0:
        return os.waitstatus_to_exitcode(os.wait()[1])
    try:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        os.chdir(folder)
        exec(code, names)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def main() -> None:
    names: dict[str, Any] = {}
    exec(sys.argv[1], names)
    while folder := read_field():
        print(run_in_child(folder, read_field(), names), flush=True)


main()
