"""For the tests: makes EDF and BDF files, and reads them with EDFlib, which is not our reader."""
import ctypes
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence


@dataclass
class Signal:
    """One signal. Its codes are the same in each data record, plus `rise` for each before it."""
    label: str
    codes: Sequence[int]
    rise: int = 0
    unit: bytes = b'bpm'
    limits: Sequence[str] = ('0', '300', '0', '1200')
    samples: str = ''


FHR = Signal('FHR', [560, 561, 562, 563], rise=4)  # 140, 140.25, ...
UC = Signal('UC', [40] * 4, unit=b'nd')
WIDTHS = dict(version=8, patient=80, recording=80, date=8, time=8, length=8, variant=44, count=8,
              duration=8, number=4)


def times(*onsets: float) -> list[bytes]:
    """The annotations that give each data record its time."""
    return [f'{onset:+}\x14\x14\0'.encode() for onset in onsets]


def make(path: str, signals: Sequence[Signal] = (FHR, UC), records: int = 10,
         lists: Sequence[bytes] = (), bdf: bool = False, pad: bytes = b' ', **fields: str) -> None:
    """`lists` has each data record's annotations; `fields` replaces those of the header."""
    width = 3 if bdf else 2
    records = len(lists) or records
    room = max(map(len, lists), default=0) // width + 1
    notes = [Signal('EDF Annotations', [0] * room, unit=b'')] if lists else []
    every = [*signals, *notes]
    head = dict(version='0', patient='X X X X', recording='Startdate 02-MAR-2021 X X X',
                date='02.03.21', time='10.20.30', length=str(256 * (len(every) + 1)),
                variant='EDF+C' if lists else '', count=str(records), duration='1',
                number=str(len(every))) | fields
    data = bytearray().join(head[name].encode().ljust(size) for name, size in WIDTHS.items())
    if bdf:
        data[:8] = b'\xffBIOSEMI'
    rows = [[s.label.encode(), b'', s.unit, *(limit.encode() for limit in s.limits), b'',
             (s.samples or str(len(s.codes))).encode(), b''] for s in every]
    for column, size in enumerate([16, 80, 8, 8, 8, 8, 8, 80, 8, 32]):
        data += b''.join(row[column].ljust(size, pad) for row in rows)
    for record in range(records):
        data += b''.join((code + record * s.rise).to_bytes(width, 'little', signed=True)
                         for s in signals for code in s.codes)
        data += lists[record].ljust(room * width, b'\0') if lists else b''
    Path(path).write_bytes(data)


class Edflib:
    """A file as EDFlib reads it. EDFlib refuses whatever departs from the standard."""

    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL('libedf.so')
        header = ctypes.create_string_buffer(1 << 22)
        read_all_annotations = 2
        status = self.library.edfopen_file_readonly(path.encode(), header, read_all_annotations)
        self.handle, kind = (ctypes.c_int * 2).from_buffer(header)
        if status != 0:
            raise ValueError(f'EDFlib refuses {path} with error {kind}')

    def samples(self, signal: int, most: int = 1 << 20) -> list[float]:
        values = (ctypes.c_double * most)()
        return list(values[:self.library.edfread_physical_samples(self.handle, signal, most, values)])

    def annotations(self) -> list[tuple[float, str]]:
        found: list[tuple[float, str]] = []
        entry = ctypes.create_string_buffer(4096)
        while self.library.edf_get_annotation(self.handle, len(found), entry) == 0:
            text = re.findall(rb'[^\0]+', entry.raw[16:])[-1].decode()
            found.append((ctypes.c_longlong.from_buffer(entry).value / 1e7, text))
            entry = ctypes.create_string_buffer(4096)
        return found
