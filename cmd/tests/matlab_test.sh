#!/usr/bin/env bash
# Reading MATLAB files, on files that matlab_files.py makes.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

start_python 'import h5py
from matlab_files import *
fhr, toco = np.array([140, 141.125, np.nan, 0]), np.array([10., 12, 11, 13])
long = 140 + np.arange(100.) % 7'

# reads_as ROWS ARGUMENT...
reads_as() {
    exits 0 ctg-convert "${@:2}"
    equal "$(xargs <out)" "$1"
}

# has_channels 'LABEL,UNIT,RATE,SAMPLES ...' ARGUMENT...
has_channels() {
    exits 0 ctg-convert --info "${@:2}"
    equal "$(tail -n +2 out | cut -d, -f2-5 | xargs)" "$1"
}

one='time_s,fhr 0,140 0.25,141.125 0.5, 0.75,'
both='time_s,fhr,toco 0,140,10 0.25,141.125,12 0.5,,11 0.75,,13'

test_vectors_and_matrices_in_every_version_and_either_way_round() {
    in_python 'ecg = np.random.default_rng(1).normal(0, 50, (20000, 3))
np.savetxt("ecg.csv", ecg, "%.17g", ",", header="ecg1,ecg2,ecg3", comments="")
for v in VERSIONS:
    make(f"vectors-{v}.mat", v, fhr=fhr, toco=toco[:, None], fs=4.)
    make(f"tall-{v}.mat", v, ecg=ecg, Fs=500.)
    make(f"wide-{v}.mat", v, sampling_rate=np.int16(500), ecg=ecg.T)'
    ctg-convert --rate 500 ecg.csv >expected
    local file
    for file in vectors-*; do
        reads_as "$both" "$file"
        says_nothing
    done
    for file in tall-* wide-*; do
        exits 0 ctg-convert "$file"
        same_file out expected
    done
    reads_as "$both" - <vectors-7.3.mat
    mkdir temporary
    gzip <vectors-7.3.mat | TMPDIR=temporary reads_as "$both"
    rmdir temporary
    reads_as "$both" --decimal comma --input-format mat vectors-4.mat
    exits 0 ctg-convert --info ./*.mat
    mv out expected
    exits 0 ctg-convert --info -j 4 ./*.mat
    same_file out expected
}

test_every_class_of_number() {
    in_python 'for v in "7", "7.3":
    make(v + ".mat", v, fs=1, marker=np.array([True, False]), f4=np.array([0.5, np.inf], "f4"),
         **{t: np.array([-100 if t[0] == "i" else 200, 7], t) for t in "i1 i2 i4 i8 u1 u2 u4 u8".split()})
import struct
open("big.mat", "wb").write(struct.pack(">5i4s4d", 1000, 4, 1, 0, 4, b"fhr", *fhr))'
    local file all=f4,i1,i2,i4,i8,marker,u1,u2,u4,u8
    for file in 7.mat 7.3.mat; do
        reads_as "time_s,$all 0,0.5,-100,-100,-100,-100,1,200,200,200,200 1,,7,7,7,7,0,7,7,7,7" \
            --variable $all $file
    done
    reads_as "$one" --rate 4 big.mat
}

test_structs_and_cells() {
    in_python 'for v in "7", "7.3":
    make(f"one-{v}.mat", v, data=dict(fhr=fhr, toco=toco, note="ward 3", header=dict(fs=4)))
    make(f"two-{v}.mat", v, fs=1, a=dict(fhr=fhr, fs=4), b=dict(fhr=long, fs=2), c=cells(toco, long))
    make(f"labels-{v}.mat", v, fs=4, x=[toco, toco], labels=cells("AECG 1", "a,b"), units=cells("µV", "mV"))
make("chars.mat", fs=4, x=[fhr, toco], channel_names=["fhr", "toco"])
make("array.mat", s=np.array([(long, 2), (fhr, 4)], [("fhr", object), ("fs", object)]))'
    local v
    for v in 7 7.3; do
        reads_as "$both" one-$v.mat
        says_nothing
        reads_as "$one" --variable data.fhr one-$v.mat
        reads_as "$one" --variable FHR one-$v.mat
        refuses 'choose from a.fhr \(1x4\), b.fhr \(1x100\)' ctg-convert --variable fhr two-$v.mat
        reads_as "$one" --variable a two-$v.mat
        has_channels 'fhr,,2,100' --variable b.fhr two-$v.mat
        has_channels 'c{2},,1,100' --variable 'c{2}' two-$v.mat
        has_channels 'AECG 1,µV,4,4 a b,mV,4,4' labels-$v.mat
    done
    reads_as "$both" chars.mat
    reads_as "$one" --variable 's(2)' array.mat
}

test_doubt_about_the_variable_is_an_error() {
    in_python 'make("lengths.mat", fhr=long, ecg=np.ones(1000), fs=250)
make("matrices.mat", raw=[long, long], clean=[long, long], fs=4)
make("settings.mat", fhr=long, band=[1, 40], z=long * 1j, fs=4)
make("none.mat", fs=4, note="text")
make("cube.mat", x=np.ones((2, 3, 4)), empty=[])
make("flat.mat", fhr=fhr.reshape(1, 1, 4), fs=4)'
    refuses 'choose from fhr \(1x100\), ecg \(1x1000\) with --variable' ctg-fhr lengths.mat
    has_channels 'fhr,,,100 ecg,,250,1000 fs,,,1' lengths.mat
    says 'these are its variables.* with --variable'
    has_channels 'raw,,4,100 raw,,4,100 clean,,4,100 clean,,4,100 fs,,,1' matrices.mat
    refuses 'x is an array of over two' ctg-convert --info cube.mat
    refuses 'fhr has 100 values and ecg has 1000' ctg-fhr --variable fhr,ecg lengths.mat
    refuses 'choose from raw \(2x100\), clean' ctg-fhr matrices.mat
    has_channels 'clean1,,4,100 clean2,,4,100' --variable clean matrices.mat
    has_channels 'fhr,,4,100' settings.mat
    says 'left out: band \(1x2\), z \(complex\)'
    refuses 'z is complex, and is not read' ctg-fhr --variable z settings.mat
    refuses "no variable ''" ctg-fhr --variable ,fhr settings.mat
    refuses 'holds no vector or matrix' ctg-fhr none.mat
    refuses 'x is an array of over two dimensions' ctg-fhr cube.mat
    refuses 'empty is empty' ctg-fhr --variable empty cube.mat
    reads_as "$one" flat.mat
}

test_the_rate_is_never_a_silent_guess() {
    in_python 'make("none.mat", fhr=fhr)
make("two.mat", fhr=fhr, fs=4, srate=2)
make("zero.mat", fhr=fhr, fs=0)
make("shared.mat", fhr=fhr, ecg=long, fs=100)
make("own.mat", fhr=fhr, ecg=long, fs=100, fs_fhr=4)
make("other.mat", fhr=fhr, ecg=dict(x=long, fs=100))'
    refuses 'rate with --rate' ctg-convert none.mat
    refuses 'fs and srate give different rates' ctg-convert two.mat
    refuses 'fs is 0' ctg-convert zero.mat
    refuses 'rate with --rate' ctg-convert --variable fhr other.mat
    local file
    for file in none two zero; do
        reads_as "$one" --rate 4 $file.mat
    done
    exits 0 ctg-convert --variable fhr shared.mat
    says 'fs, 100 Hz, is taken as the rate of fhr, but may be'
    reads_as "$one" --variable fhr --rate 4 shared.mat
    says 'rate is used in place of fs, which is 100'
    reads_as "$one" --variable fhr own.mat
    says_nothing
}

test_times_and_beats() {
    in_python 't = np.arange(4) / 4
make("beside.mat", toco=toco, fhr=fhr, t=t)
make("within.mat", fhr=np.c_[t, fhr])
make("unnamed.mat", x=np.c_[t, fhr, toco], fs=4)
make("back.mat", fhr=fhr, time_s=[0, 1, 0.5, 2])
make("single.mat", t=np.arange(50000, dtype="f4") / 250, ecg=np.ones(50000))
for name, unit in ("rr", 1), ("RR_clean", 1), ("rr_samples", 0.5):
    make(name + ".mat", fs=500, **{name: np.array([400, 404] * 100) * unit})
make("peaks.mat", fs=500, rpeaks=np.cumsum([1] + [200, 202] * 100))
make("seconds.mat", fs=500, rpeaks=np.cumsum([1] + [0.4, 0.404] * 100))'
    reads_as "$one" --variable fhr beside.mat
    reads_as "$one" within.mat
    says 'first channel of fhr .* taken as the time'
    reads_as "$both" --columns time_s,fhr,toco unnamed.mat
    refuses 'back.mat:3: time goes back' ctg-convert back.mat
    has_channels 'ecg,,250,50000' single.mat
    says_nothing
    local file
    for file in rr RR_clean rr_samples peaks seconds; do
        exits 0 ctg-hrv $file.mat
        near "$(cells sdnn_ms)" 2.005 0.001
    done
    exits 0 ctg-hrv rr.mat
    says 'if they count samples at fs, give --columns rr_samples'
    exits 0 ctg-hrv --columns rr_samples rr.mat
    near "$(cells sdnn_ms)" 4.01 0.001
}

test_a_wfdb_header_outranks_the_file() {
    in_python 'make("r.mat", "4", val=np.array([[280, 282, 284]], "i2"))'
    printf 'r 1 4 3\nr.mat 16+24 2/bpm 16 0 280 846 0 FHR\n' >r.hea
    has_channels 'FHR,bpm,4,3' r.mat
}

test_damage_gives_one_message_and_never_a_crash() {
    in_python 'import random, struct
random.seed(1)
for v in VERSIONS:
    make(v, v, fs=4., fhr=long, **({} if v == "4" else dict(s=dict(c=cells("a", 1.)))))
    data = open(v, "rb").read()
    open(f"cut-{v}.mat", "wb").write(data[:-9])
    for n in range(15):
        changed = bytearray(data)
        for _ in range(1 + len(data) // 600):
            changed[random.randrange(len(data))] = random.randrange(256)
        open(f"changed-{v}-{n}.mat", "wb").write(changed)
open("short.mat", "wb").write(open("5", "rb").read().replace(struct.pack("<2i", 1, 100), struct.pack("<2i", 1, 104)))
open("sum.mat", "wb").write(open("7", "rb").read()[:-1] + b"?")'
    local file
    for file in cut-*.mat short.mat sum.mat; do
        refuses 'is cut short|is damaged' ctg-convert "$file"
        equal "$(cat out err | wc -l)" 1
    done
    exits 2 ctg-convert --info changed-*.mat
    equal "$(cut -d ' ' -f 1 err | uniq)" ctg-convert:
    equal "$(cells record | cut -d - -f 1 | uniq)" changed
}

test_what_libmatio_would_lose_is_not_passed_over() {
    in_python 'import h5py
for name in "fields", "object":
    make(name + ".mat", "7.3", s=dict(fhr=fhr, toco=toco), fs=4., clock=np.ones(6, "u4"))
with h5py.File("fields.mat", "r+") as file:
    del file["s"].attrs["MATLAB_fields"]
with h5py.File("object.mat", "r+") as file:
    file["clock"].attrs["MATLAB_class"] = np.bytes_("datetime")
    file.create_group("#subsystem#")
import struct, zlib
def element(kind, data):
    return struct.pack("<2i", kind, len(data)) + data + bytes(-len(data) % 8 * (kind != 15))
make("object-7.mat", fhr=fhr, fs=4.)
data = open("object-7.mat", "rb").read()
store = element(14, element(6, bytes([9] + [0] * 7)) + element(5, struct.pack("<2i", 1, 16)) + element(1, b"") + element(2, bytes(16)))
clock = element(14, element(6, bytes([17] + [0] * 7)) + b"".join(element(1, n) for n in (b"clock", b"MCOS", b"datetime")) + store)
open("object-7.mat", "wb").write(data[:128] + element(15, zlib.compress(clock)) + data[128:] + element(15, zlib.compress(store)))'
    reads_as "$one" object-7.mat
    says 'left out: a variable \(an object'
    refuses "struct 's' lacks the list of its fields" ctg-convert fields.mat
    reads_as "$both" object.mat
    says 'left out: clock \(an object'
}

test_no_other_file_is_read() {
    in_python 'import h5py
long.tofile("other")
make("a.mat", "7.3", fs=4.)
with h5py.File("a.mat", "r+") as file:
    file.create_dataset("fhr", (100, 1), "f8", external=[("other", 0, 800)]).attrs["MATLAB_class"] = np.bytes_("double")'
    refuses "variable 'fhr' is damaged" ctg-convert a.mat
}

test_limits_hold_in_little_memory() {
    in_python 'import h5py, struct, zlib
make("large-7.3.mat", "7.3", fs=4.)
with h5py.File("large-7.3.mat", "r+") as file:
    file.create_dataset("x", (10**9, 1), "f8", chunks=(1000, 1)).attrs["MATLAB_class"] = np.bytes_("double")
make("large-7.mat", x=np.zeros(2**25 + 1, "u1"))
make("a", "5", x=cells(1.))
data = open("a", "rb").read()
open("large-5.mat", "wb").write(data.replace(struct.pack("<2i", 1, 1), struct.pack("<2i", 10**9, 10**9), 1))
many = data[128:].replace(struct.pack("<2i", 1, 1), struct.pack("<2i", 1, 300000), 1)[:48] + struct.pack("<2i", 14, 0) * 300000
many = zlib.compress(many)
open("many.mat", "wb").write(data[:128] + struct.pack("<2i", 15, len(many)) + many)
deep = 1.
for _ in range(40):
    deep = dict(a=deep)
make("deep.mat", deep=deep)'
    # A sanitizer reserves far more than this.
    if (ulimit -v 200000 && ctg-convert --version) >/dev/null 2>&1; then ulimit -v 200000; fi
    local file
    for file in large-*.mat; do
        refuses 'expand to over 256 MiB' ctg-convert "$file"
    done
    refuses 'over 200000 variables' ctg-convert many.mat
    refuses 'nested over 32 deep' ctg-convert deep.mat
}

run_tests
