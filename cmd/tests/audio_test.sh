#!/usr/bin/env bash
# Compressed, joined and damaged sound files, and those that are read with ffmpeg.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# encode FFMPEG-OPTION...: from 12 s of Doppler audio. Each start of ffmpeg is slow, so one call
# writes several files.
encode() {
    ffmpeg -nostdin -v error -t 12 -i "$testdata/doppler.wav" "$@"
}

# Made once for several tests: a.m4a, and as `sound` what ffmpeg would send for it.
clip=$(mktemp -d)
trap 'rm -rf "$clip"' EXIT
encode -ar 8000 "$clip/a.m4a" -ar 8000 -c:a pcm_f32le -f matroska "$clip/sound" || exit 1

# zero FILE: spoils 512 bytes in the middle.
zero() {
    dd if=/dev/zero of="$1" bs=1 count=512 seek=$(($(wc -c <"$1") / 2)) conv=notrunc status=none
}

# lasts LOW HIGH FILE: the trace of the file, in seconds. It leaves the summary in ./out.
lasts() {
    exits 0 ctg-fhr --summary "$3"
    between "$1" "$(cells duration_s)" "$2"
}

# has_beats FILE FROM TO SHIFT TOLERANCE: between FROM and TO the file has the beats of the original,
# SHIFT seconds later.
has_beats() {
    [[ -f original ]] || ctg-fhr --beats --to 12 "$testdata/doppler.wav" >original
    exits 0 ctg-fhr --beats "$1"
    local worst
    worst=$(awk -F, -v from="$2" -v to="$3" -v shift="$4" '
        FNR == 1 { next }
        NR == FNR { found[n++] = $2; next }
        $2 + shift >= from && $2 + shift <= to {
            nearest = 9
            for (i = 0; i < n; i++)
                if ((found[i] - $2 - shift) ^ 2 < nearest) nearest = (found[i] - $2 - shift) ^ 2
            if (nearest >= worst) worst = nearest
            seen++
        }
        END { if (seen >= 5) printf "%.4f\n", sqrt(worst) }' out original)
    between 0 "$worst" "$5"
}

# mock_ffmpeg COMMANDS: puts a script in ffmpeg's place, which notes its arguments and process ID.
mock_ffmpeg() {
    mkdir -p mock
    printf '#!/bin/sh\necho "$*" >>arguments\necho $$ >process\n%s\n' "$1" >mock/ffmpeg
    chmod +x mock/ffmpeg
    [[ $PATH == "$PWD/mock:"* ]] || PATH=$PWD/mock:$PATH
}

mock_has_ended() {
    [[ -s process ]] || fail 'the mock never ran'
    if kill -0 "$(cat process)" 2>/dev/null; then
        fail 'ffmpeg is still running'
    fi
}

test_an_mp3_needs_no_length_in_its_header() {
    encode -ar 44100 -q:a 4 -write_xing 0 variable.mp3 -ar 44100 -b:a 64k -write_xing 0 constant.mp3 \
        -ar 44100 -q:a 4 -write_xing 0 -id3v2_version 0 -write_id3v1 1 -metadata title=x bare.mp3 \
        -ar 22050 -q:a 4 -c:a mp3 inside.wav -ar 32000 layer2.mp2
    cp constant.mp3 padded.mp3 && truncate -s +3000 padded.mp3
    for file in *.mp? inside.wav; do
        lasts 12 12.25 "$file"
        says_nothing
    done
    # Such a file does not tell of the 1105 samples by which coding delays it.
    has_beats variable.mp3 2 11 0.025 0.003
    cp bare.mp3 stdin && ctg-fhr stdin >expected
    exits 0 bash -c 'cat stdin | ctg-fhr'
    same_file out expected
    exits 0 bash -c 'cat stdin | ctg-fhr --live'
    between 36 "$(grep -c ,ok, out)" 49
    tail -c +1000 constant.mp3 >late.mp3
    lasts 11.75 12 late.mp3
    says 'within a frame'
    head -c 48100 constant.mp3 >cut.mp3
    lasts 6 6.25 cut.mp3
    says 'is cut short'
}

test_joined_files_are_read_in_turn() {
    encode -ar 22050 -q:a 4 a.mp3 -ar 22050 -id3v2_version 0 untagged.mp3 -ar 16000 a.ogg \
        -ar 16000 a.opus a.flac a.wav a.aiff a.au
    for file in a.* untagged.mp3; do
        cat "$file" "$file" >joined
        lasts 24 24 joined
        says 'another file is joined on at 12.000 s'
        has_beats joined 14 23 12 0.003
    done
    exits 0 bash -c 'cat a.wav a.wav a.wav | ctg-fhr --summary'
    equal "$(cells duration_s)" 36.00
    cat a.wav a.wav >joined
    exits 0 ctg-convert --info joined
    equal "$(cells samples)" 96000
}

test_a_joined_file_that_cannot_be_read_is_named() {
    encode -ar 22050 a.mp3 -ar 16000 b.mp3 -ar 16000 a.ogg -ar 22050 b.ogg a.m4a -b:a 32k -ar 16000 a.wma
    cp a.m4a b.m4a && cp a.wma b.wma
    for ending in mp3 ogg m4a wma; do
        cat a.$ending b.$ending >joined
        lasts 11.75 12.25 joined
        says 'another file is joined on .* was not read'
    done
}

test_damage_never_shifts_later_times() {
    encode -ar 16000 a.ogg -ar 16000 a.opus -ar 22050 -q:a 4 a.mp3 -ar 16000 a.aac \
        -ar 44100 -b:a 64k constant.mp3 -ar 16000 constant.m4a -cluster_time_limit 500 constant.webm
    sox "$testdata/doppler.wav" -r 8000 -t amr-nb a.amr trim 0 12
    for file in a.*; do
        zero "$file"
        lasts 4 6.5 "$file"
        says 'damaged at byte [0-9]+; the [456]\.[0-9]+ s before it were read, and no more'
    done
    for file in constant.*; do
        zero "$file"
        has_beats "$file" 8.5 11 0 0.003
        says 'missing'
        exits 0 ctg-convert --format csv --from 5.5 --to 7 "$file"
        between 1000 "$(grep -c ',$' out)" 40000
    done
}

test_an_ogg_page_that_vanished_is_noticed() {
    encode -ar 16000 a.ogg
    local pages
    mapfile -t pages < <(grep -abo OggS a.ogg | cut -d: -f1)
    { head -c "${pages[6]}" a.ogg && tail -c +$((pages[7] + 1)) a.ogg; } >gap.ogg
    lasts 3 5 gap.ogg
    says "damaged at byte ${pages[6]};"
    { head -c "${pages[2]}" a.ogg && tail -c +$((pages[6] + 1)) a.ogg; } >broadcast.ogg
    lasts 7 9 broadcast.ogg
    head -c 100 a.ogg >header.ogg
    refuses 'before any sound' ctg-fhr header.ogg
}

test_decoders_print_nothing_themselves() {
    encode -ar 44100 -b:a 320k a.mp3 -ar 16000 a.m4a
    cp a.mp3 noise.mp3 && zero a.mp3 && zero a.m4a
    for at in 30000 90000 150000; do
        head -c 1500 /dev/zero | tr '\0' '\376' | dd of=noise.mp3 bs=1 seek=$at conv=notrunc status=none
    done
    for file in a.mp3 noise.mp3 a.m4a; do
        exits 0 ctg-fhr -q $file
        says_nothing
    done
}

test_what_phones_record_is_read() {
    mkdir clips
    encode -f lavfi -i color=s=16x16:r=1:d=12 -map 0 -ar 44100 -ac 2 clips/a.m4a -map 0 -ar 48000 clips/b.aac \
        -map 0 -c:a aac clips/c.3gp -map 0 clips/d.webm -c:v mpeg4 clips/e.mp4 -c:v mpeg4 clips/f.MOV \
        -map 0 -ar 44100 -b:a 64k clips/g.wma
    sox "$testdata/doppler.wav" -r 8000 -t amr-nb clips/h.amr trim 0 12
    printf '\0\0\0\030ftypheic\0\0\0\0mif1heic' >clips/photo.heic
    local rate
    rate=$(ctg-fhr --summary --to 12 "$testdata/doppler.wav" | cells mean_bpm -)
    exits 0 ctg-fhr --summary -j 4 clips
    equal "$(cells record | xargs)" 'a b c d e f g h'
    equal "$(awk '/clips\/[a-h]\./' err)" ''
    for mean in $(cells mean_bpm); do
        near "$mean" "$rate" 0.5
    done
    for duration in $(cells duration_s); do
        between 12 "$duration" 12.25
    done
    for file in d.webm e.mp4; do
        has_beats clips/$file 2 11 0 0.003
    done
}

test_phone_audio_is_known_by_content_and_comes_through_pipes() {
    cp "$clip/a.m4a" stdin
    ctg-fhr stdin >expected
    between 36 "$(grep -c ,ok, expected)" 49
    for command in 'cat stdin | ctg-fhr' 'gzip -c stdin | ctg-fhr' 'ctg-fhr <stdin' 'ctg-fhr stdin <&-'; do
        exits 0 bash -c "$command"
        says_nothing
        same_file out expected
    done
    refuses 'leave out --live' bash -c 'cat stdin | ctg-fhr --live'
}

test_sound_that_starts_after_the_picture_keeps_its_time() {
    ffmpeg -nostdin -v error -f lavfi -i color=s=16x16:r=1:d=3 -itsoffset 2 -t 12 \
        -i "$testdata/doppler.wav" -c:v mpeg4 -c:a flac late.mkv -map 0 -c:v mpeg4 mute.mp4
    has_beats late.mkv 4 11 2 0.003
    says '2.000 s of sound are missing, in 1 gap, the first at 0.000 s'
    refuses 'mute.mp4: is MP4 .* with no sound track' ctg-fhr mute.mp4
    head -c 60 mute.mp4 >cut.mp4
    refuses 'cut.mp4: .* without its index' ctg-fhr cut.mp4
}

test_without_ffmpeg_the_format_and_package_are_named() {
    printf '\0\0\0\020ftypM4A \0\0\0\0' >a.m4a
    printf '#!AMR\n|||' >a.amr
    local tool
    tool=$(command -v ctg-fhr)
    refuses 'a.m4a: is MP4 .*install the package ffmpeg' env PATH="$PWD" "$tool" a.m4a
    refuses 'a.amr: is AMR.*install the package ffmpeg' env PATH="$PWD" "$tool" a.amr
}

test_a_name_never_reaches_ffmpeg() {
    cp "$clip/a.m4a" .
    mock_ffmpeg 'cat >received; exit 1'
    # shellcheck disable=SC2016
    for name in -y.m4a '-i a.m4a' 'concat:a.m4a|a.m4a' file:a.m4a pipe:0 'a%d.m4a' '$(touch made).m4a'; do
        cp -- a.m4a "$name" && printf %s "$name" >>"$name"
        exits 2 ctg-fhr -- "$name"
        same_file received "./$name"
    done
    equal "$(wc -l <arguments) $(sort -u arguments | wc -l)" '7 1'
    grep -q -- '-protocol_whitelist file -format_whitelist mov -f mov -i file:/dev/fd/0 ' arguments
    [[ ! -e made ]]
}

test_content_never_leads_to_another_file() {
    cp "$clip/a.m4a" other.m4a
    encode -ar 8000 -f mov linked.mov
    printf 'ffconcat version 1.0\nfile other.m4a\n' >list.m4a
    printf '#EXTM3U\n#EXT-X-TARGETDURATION:12\n#EXTINF:12,\n%s\n#EXT-X-ENDLIST\n' "$PWD/other.m4a" >list.mp4
    { printf '\0\0\0\020ftypM4A \0\0\0\0' && cat list.mp4; } >disguised.mp4
    refuses 'disguised.mp4: is MP4' ctg-fhr disguised.mp4
    # A QuickTime file whose samples are said to lie in another file, by an alias to it.
    cp linked.mov samples.mov
    python3 - "$PWD/samples.mov" <<'END'
import struct, sys
path, data = sys.argv[1].encode(), bytearray(open('linked.mov', 'rb').read())
path += b'\0' * (len(path) % 2)
alias = bytes(10 + 28 + 12) + b'\x0bsamples.mov'.ljust(64, b'\0') + bytes(16) + b'\0\1\0\1' + bytes(16)
alias += struct.pack('>HH', 2, len(path)) + path + b'\xff\xff\0\0'
at = data.rindex(b'url ') - 4
data[at:at + 12] = struct.pack('>I4sI', 12 + len(alias), b'alis', 0) + alias
for box in b'moov', b'trak', b'mdia', b'minf', b'dinf', b'dref':
    at = data.rindex(box) - 4
    data[at:at + 4] = struct.pack('>I', struct.unpack_from('>I', data, at)[0] + len(alias))
open('linked.mov', 'wb').write(data)
END
    ffmpeg -nostdin -v error -enable_drefs 1 -use_absolute_path 1 -i linked.mov followed.wav
    lasts 12 12.25 followed.wav
    refuses 'linked.mov: .*ffmpeg' ctg-fhr linked.mov
    mock_ffmpeg 'exit 1'
    for file in list.m4a list.mp4; do
        refuses "$file: cannot be read as audio" ctg-fhr $file
    done
    [[ ! -e arguments ]]
}

test_a_failure_of_ffmpeg_is_an_error() {
    cp "$clip"/* .
    mock_ffmpeg 'printf "[aac @ 0x55d0] no \033[1mluck\nmore\n" >&2; exit 3'
    refuses '^ctg-fhr: a.m4a: ffmpeg cannot read it as MP4 .* status 3: no  \[1mluck$' ctg-fhr a.m4a
    mock_ffmpeg 'cat sound; exit 1'
    refuses 'status 1' ctg-fhr -o trace.csv a.m4a
    [[ ! -e trace.csv ]]
    mock_ffmpeg 'head -c 200000 sound; kill -KILL $$'
    refuses 'ended by signal 9' ctg-fhr a.m4a
    mock_ffmpeg 'head -c 200000 sound'
    refuses 'something other than the sound' ctg-fhr a.m4a
    mock_ffmpeg 'exit 0'
    refuses 'finds no sound' ctg-fhr a.m4a
    mock_ffmpeg 'head -c 1000000 /dev/zero >&2; cat sound'
    lasts 12 12 a.m4a
}

test_ffmpeg_is_not_left_running() {
    cp "$clip"/* .
    mock_ffmpeg 'trap "" TERM PIPE; cat sound; exec sleep 600'
    exits 0 ctg-fhr --to 1 a.m4a
    mock_has_ended
    refuses 'channel' ctg-fhr --channels 3 a.m4a
    mock_has_ended
    mock_ffmpeg 'head -c 9000 /dev/zero; exec sleep 600'
    refuses 'something other than the sound' ctg-fhr a.m4a
    mock_has_ended
}

# On a copy of scripts/run whose helpers only take notes, and a PATH that has no ffmpeg at first.
test_run_installs_ffmpeg_only_for_a_file_that_needs_it() {
    cp "$clip/a.m4a" clip.m4a
    sox "$testdata/doppler.wav" clip.flac trim 0 12
    mkdir scripts build programs
    cp "$root/scripts/run" scripts
    ln -s "$(dirname "$(command -v ctg-fhr)")" build/bin
    for program in bash cut dirname ln realpath; do
        ln -s "$(command -v $program)" programs
    done
    printf '#!/bin/sh\n' >scripts/build
    printf '#!/bin/sh\necho "$*" >>installed\nln -s %s programs\n' "$(command -v ffmpeg)" >scripts/install-packages
    chmod +x scripts/*
    exits 0 env PATH="$PWD/programs" scripts/run clip.flac
    [[ ! -e installed ]]
    rm build/report.html
    exits 0 env PATH="$PWD/programs" scripts/run clip.m4a
    equal "$(cat installed) $(cells record)" 'media clip'
    between 36 "$(grep -c ,ok, build/trace.csv)" 49
    grep -q '<svg' build/report.html
}

run_tests
