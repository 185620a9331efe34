#!/usr/bin/env bash
# Fuzz the parsers: [SECONDS of CPU time each] [TARGET]...; with no time, a short, seeded run
. scripts/lib.sh

OUT=build/fuzz
FLAGS=(-O1 -g '-fsanitize=address,undefined,float-cast-overflow' -fno-sanitize-recover=all)
LIBRARIES=(libdaemon.a libhal.a libshared.a libgauge.a)
SHORT_RUNS=5000

# fuzz TARGET CORPUS [OPTION...]: adds to the target's log. A finding ends the script.
fuzz() {
    local name=$1 corpus=$2 inputs=()
    [ ! -d "tests/fuzz/seeds/$name" ] || inputs+=("tests/fuzz/seeds/$name")
    [ ! -f "tests/fuzz/$name.dict" ] || inputs+=("-dict=tests/fuzz/$name.dict")
    mkdir -p "$corpus"
    nice -n "${FUZZ_NICE:-10}" "$OUT/fuzz_$name" -max_len=4096 -timeout=120 -print_final_stats=1 \
        -artifact_prefix="$OUT/$name-" "${@:3}" "$corpus" "${inputs[@]}" >>"$OUT/$name.log" 2>&1 &&
        return
    tail -n 60 "$OUT/$name.log"
    echo "fuzz: $name FAILED; to see it again, give the file above to $OUT/fuzz_$name"
    exit 1
}

# libFuzzer counts real time, of which a busy machine gives it only a part.
fuzz_for() {
    local name=$1 left_s=$2 user system TIMEFORMAT='%0U %0S'
    while [ "$left_s" -gt 0 ]; do
        { time fuzz "$name" "$OUT/corpus/$name" -max_total_time="$left_s"; } 2>"$OUT/$name.time"
        read -r user system <"$OUT/$name.time"
        left_s=$((left_s - (user + system > 0 ? user + system : 1)))
    done
}

seconds=
[[ ! ${1:-} =~ ^[0-9]+$ ]] || { seconds=$1 && shift; }
mapfile -t all < <(basename -s .c tests/fuzz/*.c)
[ $# -gt 0 ] || set -- "${all[@]}"
for name; do
    [ -f "tests/fuzz/$name.c" ] || { echo "No target $name; there are ${all[*]}" >&2 && exit 2; }
done

need clang libclang-rt-dev llvm
configure_in $OUT --disable-shared CC=clang CFLAGS="${FLAGS[*]} -fsanitize=fuzzer-no-link"
make -s -j"$JOBS" -C $OUT "${LIBRARIES[@]}"
read -ra system_flags < <(pkg-config --cflags --libs jansson inih sqlite3 libgpiod)
for name; do
    clang -std=c11 -I. -D_GNU_SOURCE "${FLAGS[@]}" -fsanitize=fuzzer -o "$OUT/fuzz_$name" \
        "tests/fuzz/$name.c" "${LIBRARIES[@]/#/$OUT/}" "${system_flags[@]}" -lm
done

for name; do
    rm -rf "$OUT/$name.log" "$OUT/short-$name"
    if [ -n "$seconds" ]; then
        fuzz_for "$name" "$seconds"
    else
        fuzz "$name" "$OUT/short-$name" -seed=1 -runs=$SHORT_RUNS
    fi
    awk -v name="$name" '/DONE/ { edges = $4 } /^stat::number_of_executed_units/ { runs += $2 }
        END { printf "fuzz: %s: %d inputs, %d edges, no finding\n", name, runs, edges }' \
        "$OUT/$name.log"
done
