# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# A day of an array is ten simulated minutes over and over, in plain EDF.
ctg-synth -q --signal array --duration 10:00 --movements 60 --maternal-motions 20 -o part.edf
python3 - <<'PYTHON'
with open("part.edf", "rb") as file:
    part = file.read()
signals, records, leads = int(part[252:256]), int(part[236:244]), 5
header = bytearray(part[:256])
at = 256
for width in (16, 80, 8, 8, 8, 8, 8, 80, 8, 32):
    header += part[at:at + leads * width]
    at += signals * width
size, kept = (len(part) - at) // records, 2 * leads * 250 * 600 // records
samples = b"".join(part[start:start + kept] for start in range(at, len(part), size))
header[184:244] = b"%-52d%-8d" % (len(header), 144 * records)
header[252:256] = b"%-4d" % leads
with open("day.edf", "wb") as file:
    file.write(header)
    for _ in range(144):
        file.write(samples)
PYTHON

# --info counts the samples, so it reads them all.
measure ctg-convert --info day.edf
read_s=$cpu_s
measure ctg-movement day.edf
figure 'ctg-movement, 24 hours of five electrodes at 250 Hz: CPU s' "$cpu_s"
figure 'the same over reading the EDF file' "$cpu_s / $read_s" '<= 3'
figure 'the same: peak MiB' "$peak_mib" '<= 64'

ctg-synth -q --signal accel --sensors 12 --rate 30 --duration 1:00:00 --movements 60 -o inertial.edf
measure ctg-movement inertial.edf
figure 'ctg-movement, an hour of 13 inertial channels at 30 Hz: CPU s' "$cpu_s" '<= 0.2'
