#!/usr/bin/env bash
# What `cmake --install` gives works from wherever it is put. scripts/check-install tries the rest.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

build=$(realpath "$1/..")
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
prefix=$staging/moved
# By component, as the packages are made. That also spares the manifest of a real installation.
for component in tools library development; do
    DESTDIR='' cmake --install "$build" --prefix "$staging/first" --component $component >/dev/null || exit 1
done
mv "$staging/first" "$prefix"

setting() {
    sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"
}

libdir=$prefix/$(setting CMAKE_INSTALL_LIBDIR)
CC=$(setting CMAKE_C_COMPILER)
export CC PKG_CONFIG_PATH=$libdir/pkgconfig
strict=(-Wall -Wextra -Wpedantic -Werror)

# block LANGUAGE: prints that block of libctg(3).
block() {
    awk -v fence='```'"$1" '/^```/ { inside = $0 == fence; next } inside' "$root/man/libctg.3.md"
}

# Intervals of 390 and 410 ms in turn have a mean of 400 ms, and each differs from the last by 20.
gives_the_known_answer() {
    awk 'BEGIN { for (i = 0; i <= 200; i++) print i * 0.4 - i % 2 * 0.01 }' >beats
    sed '1i time_s' beats >beats.csv
    exits 0 "$@" beats.csv <beats
    equal "$(cat out)" '150.0 bpm, RMSSD 20.0 ms'
}

libctg_needed_by() {
    readelf -d "$1" | sed -nE 's/.*NEEDED.*\[(libctg.*)\]/\1/p'
}

declared_functions() {
    sed -nE 's/^CTG_API [^(]*\b(ctg_\w+)\(.*/\1/p' "$prefix"/include/ctg/*.h | sort
}

# completes WORD...: prints what bash would offer for the last word, or the kind of name it looks for.
completes() (
    # shellcheck disable=SC2317 # The completion calls it.
    compopt() { echo "$2"; }
    # shellcheck source=../../scripts/completion.bash
    source "$prefix/share/bash-completion/completions/$1"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    "$(complete -p "$1" | cut -d' ' -f3)" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    ((${#COMPREPLY[@]} == 0)) || echo "${COMPREPLY[*]}"
)

test_every_tool_is_installed_and_stands_alone() {
    local folder tool
    for folder in "$root"/cmd/ctg-*/; do
        tool=$(basename "$folder")
        exits 0 "$prefix/bin/$tool" --version
        equal "$(cat out)" "$tool $(pkg-config --modversion ctg)"
        equal "$(libctg_needed_by "$prefix/bin/$tool")" ''
        equal "$(completes "$tool" --vers)" --version
    done
    ctg-fhr "$testdata/doppler.wav" >built
    exits 0 "$prefix/bin/ctg-fhr" "$testdata/doppler.wav"
    same_file out built
}

test_a_library_is_needed_only_by_the_input_that_uses_it() {
    local name
    ctg-synth --duration 20 --rate 11025 -o heart.wav
    for name in libsndfile.so.1 libsoxr.so.0; do
        mkdir "broken-$name"
        touch "broken-$name/$name"
        exits 0 env LD_LIBRARY_PATH="broken-$name" "$prefix/bin/ctg-events" "$testdata/labour.csv"
        refuses "heart.wav: needs $name.*install it" \
            env LD_LIBRARY_PATH="broken-$name" "$prefix/bin/ctg-fhr" heart.wav
    done
}

test_every_page_is_installed() {
    local source page
    for source in "$root"/man/*.md; do
        page=$(basename "$source" .md)
        zcat "$prefix/share/man/man${page##*.}/$page.gz" >roff
        grep -qi "^\.TH \"${page%.*}\" \"${page##*.}\"" roff || fail "$page has another's title"
    done
}

test_the_shared_library_exports_what_the_headers_declare() {
    declared_functions >declared
    between 50 "$(wc -l <declared)" 1000
    # AddressSanitizer adds a mark for each global.
    nm -D --defined-only "$libdir/libctg.so" | awk '$3 !~ /^__odr_asan/ { print $3 }' | sort >exported
    same_file exported declared
}

test_each_header_compiles_alone_and_is_in_the_manual() {
    local header
    for header in "$prefix"/include/ctg/*.h; do
        grep -qF "\`${header##*/}\`" "$root/man/libctg.3.md" || fail "libctg(3) lacks ${header##*/}"
    done
    exits 0 "$CC" -std=c11 "${strict[@]}" -fsyntax-only -I"$prefix/include" -x c "$prefix"/include/ctg/*.h
    exits 0 c++ -std=c++11 "${strict[@]}" -fsyntax-only -I"$prefix/include" -x c++ "$prefix"/include/ctg/*.h
}

test_cxx_links_to_every_function() {
    {
        printf '#include "%s"\n' "$prefix"/include/ctg/*.h
        declared_functions | sed 's/.*/auto *address_of_& = \&&;/'
    } >all.cc
    exits 0 c++ -I"$prefix/include" -c all.cc
    nm -u all.o | awk '/ctg_/ { print $2 }' | sort >wanted
    declared_functions >declared
    same_file wanted declared
}

test_the_example_builds_with_pkg_config() {
    local flags version old
    block c >example.c
    version=$(pkg-config --modversion ctg)
    read -ra flags <<<"$(pkg-config --cflags --libs ctg)"
    exits 0 "$CC" -std=c11 "${strict[@]}" example.c "${flags[@]}" -o shared
    equal "$(libctg_needed_by shared)" "libctg.so.${version%.*}"
    gives_the_known_answer env LD_LIBRARY_PATH="$libdir" ./shared
    ctg-synth --signal abdominal --duration 20 --baseline 120 --variability 0 --accelerations 0 -o a.edf
    exits 0 env LD_LIBRARY_PATH="$libdir" ./shared a.edf
    near "$(cut -d ' ' -f 1 out)" 120 0.1
    for old in "$root"/cmd/tests/released/*/example.c.txt; do
        exits 0 "$CC" -std=c11 "${strict[@]}" -x c "$old" "${flags[@]}" -o old
        gives_the_known_answer env LD_LIBRARY_PATH="$libdir" ./old
    done

    # The whole archive, so that the flags must cover all that any program could need.
    read -ra flags <<<"$(pkg-config --static --cflags --libs ctg)"
    exits 0 "$CC" example.c -Wl,--as-needed,--whole-archive -l:libctg.a -Wl,--no-whole-archive \
        "${flags[@]}" -o static
    equal "$(libctg_needed_by static)" ''
    gives_the_known_answer ./static
    refuses 'absent.edf: cannot open' ./static absent.edf
}

test_the_example_builds_with_find_package() {
    block c >example.c
    block cmake >CMakeLists.txt
    cat >>CMakeLists.txt <<'END'
find_package(ctg REQUIRED COMPONENTS static)
add_executable(static example.c)
target_link_libraries(static PRIVATE ctg::static)
END
    exits 0 cmake -S . -B made -DCMAKE_PREFIX_PATH="$prefix"
    exits 0 cmake --build made
    [[ -n $(libctg_needed_by made/example) ]] || fail "ctg::ctg is not the shared library"
    equal "$(libctg_needed_by made/static)" ''
    gives_the_known_answer made/example
    gives_the_known_answer made/static
}

test_completion_follows_the_options() {
    equal "$(completes ctg-fhr --bea)" --beats
    equal "$(completes ctg-fhr --no-cl)" --no-clean
    equal "$(completes ctg-fhr --summary --cle)" --clean
    equal "$(completes ctg-fhr --format '')" 'csv json'
    equal "$(completes ctg-report --format p)" 'pdf png'
    equal "$(completes ctg-fhr --time-unit = m)" 'ms min'
    equal "$(completes ctg-fhr --min-bpm '')" ''
    equal "$(completes ctg-fhr --out-dir '')" dirnames
    equal "$(completes ctg-fhr -o '')" default
    equal "$(completes ctg-fhr --beats rec)" default
}

run_tests
