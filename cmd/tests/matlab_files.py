"""For the tests: makes MATLAB files with SciPy and h5py, neither of which uses libmatio."""
from typing import Any

import numpy as np
from scipy.io import savemat

VERSIONS = '4', '5', '7', '7.3'
CLASSES = {'float64': 'double', 'float32': 'single', 'bool': 'logical'}


def cells(*values: Any) -> Any:
    """A cell array of one row."""
    array = np.empty((1, len(values)), object)
    for index, value in enumerate(values):
        array[0, index] = value
    return array


def put(group: Any, name: str, value: Any) -> Any:
    """Writes a variable to HDF5 as MATLAB does: transposed, and with its class."""
    import h5py
    if isinstance(value, dict):
        item, kind = group.create_group(name), 'struct'
        for field, part in value.items():
            put(item, field, part)
        names = cells(*(np.frombuffer(field.encode(), 'S1') for field in value))[0]
        item.attrs.create('MATLAB_fields', names, dtype=h5py.vlen_dtype('S1'))
    elif isinstance(value, str):
        item, kind = group.create_dataset(name, data=[[ord(c)] for c in value], dtype='u2'), 'char'
    elif np.asarray(value).dtype == object:
        store = group.file.require_group('#refs#')
        references = [[put(store, str(len(store)), part).ref] for part in value[0]]
        item, kind = group.create_dataset(name, data=references, dtype=h5py.ref_dtype), 'cell'
    else:
        array = np.atleast_2d(value).T
        kind = CLASSES.get(array.dtype.name, array.dtype.name)
        item = group.create_dataset(name, data=array.astype('u1') if kind == 'logical' else array,
                                    compression='gzip' if array.size > 1 else None)
    item.attrs['MATLAB_class'] = np.bytes_(kind)
    if kind in ('logical', 'char'):
        item.attrs['MATLAB_int_decode'] = np.int32(item.dtype.itemsize)
    return item


def make(path: str, version: str = '7', **variables: Any) -> None:
    """Version 7 is version 5 with compression."""
    if version != '7.3':
        savemat(path, variables, format='4' if version == '4' else '5',
                do_compression=version == '7')
        return
    import h5py
    with h5py.File(path, 'w', userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with open(path, 'r+b') as raw:
        raw.write(b'MATLAB 7.3 MAT-file'.ljust(116) + bytes(8) + b'\0\2IM')
