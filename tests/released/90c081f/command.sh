#!/usr/bin/env bash
# Uses every subcommand, flag, format, column, JSON key and exit status of 90c081f. Never edit this file.
# Usage: command.sh WAYWORD. Needs jq. `serve` and its flags are in server.py.
set -euo pipefail
wayword=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$(dirname "$0")"/inputs/* "$work"
cp -r "$(dirname "$0")/blobs" "$work"
cd "$work"

table=blobs/table.wayword
timetable=blobs/timetable.wayword
village=blobs/village.wayword
eight=2026-06-02T08:00

fail() {
    printf 'command.sh line %s: %s\nafter: wayword %s\n' "${BASH_LINENO[-2]}" "$1" "$latest" >&2
    head -c 2000 out err >&2
    exit 1
}

# exits STATUS ARGUMENT...: leaves standard output in `out` and standard error in `err`.
exits() {
    local status=0
    latest=${*:2}
    "$wayword" "${@:2}" >out 2>err || status=$?
    [ "$status" = "$1" ] || fail "the status is $status, not $1"
}
run() { exits 0 "$@"; }
refused() {
    exits 2 "$@"
    [ -s err ] && [ ! -s out ] || fail "an error belongs on standard error alone"
}
has() { grep -qF -- "$1" out || fail "the output lacks $1"; }

# json CLAIM [FILE]. `shaped` takes the type of each key, and allows further keys.
json() {
    local shaped='def shaped($types): . as $own | $types | to_entries | all(.key as $key | .value as $type
        | ($own | has($key)) and ($own[$key] | type) == $type);'
    [ "$(jq "$shaped $1" "${2:-out}")" = true ] || fail "not true: $1"
}

# columns FIELDS LINE...: those fields of the CSV output are exactly these lines.
columns() { [ "$(cut -d, -f"$1" out)" = "$(printf '%s\n' "${@:2}")" ] || fail "fields $1 are not: ${*:2}"; }

# cost COST BLOB FROM TO FLAG...
cost() {
    run route "${@:2}" --format json
    json ".cost == $1"
}

# ---- The command itself ----

for flag in -V --version; do run $flag && has 'wayword '; done
for flag in -h --help help; do run $flag && has route; done
for subcommand in build route batch inspect verify explain bench update matrix reach serve completions; do
    for words in "$subcommand -h" "$subcommand --help" "help $subcommand"; do run $words && has "$subcommand"; done
done
for shell in bash zsh fish elvish powershell; do run completions $shell && has wayword; done
refused xyzzy
refused route $table node:a node:d --xyzzy

# ---- Released blobs: verify, inspect and explain ----

for blob in blobs/*.wayword; do run verify "$blob"; done
while IFS=$'\t' read -r blob pattern from to depart expected; do
    if [ "$expected" = none ]; then
        exits 1 route "blobs/$blob.wayword" "$from" "$to" --pattern "$pattern" --depart "$depart"
    else
        cost "$expected" "blobs/$blob.wayword" "$from" "$to" --pattern "$pattern" --depart "$depart"
    fi
done <blobs/answers.tsv
cp $table damaged.wayword
printf 'damage' | dd of=damaged.wayword bs=1 seek=4000 conv=notrunc status=none
refused verify damaged.wayword
refused verify village.osm
refused verify none.wayword

run inspect $village && has errand
run inspect $village --json
json 'shaped({vertices: "number", edges: "number", trips: "number"}) and .general_landmark_bytes > 0'
json ".format == 1 and .bytes == $(wc -c <$village) and .stops == 5 and .places == 5"
json '.layers == ["walk", "bike", "rental", "car", "ride"] and any(.tags[]; . == "@library")'
json '.service.first == "2026-06-01" and .service.last == "2026-06-30" and .time_zone == "Europe/Zurich"'
json 'any(.inputs[]; .name == "depots.csv" and .bytes == 33 and (.sha256 | startswith("497aaf490b83")))'
json '.patterns[4] | .name == "errand" and .expression == "walk @pharmacy walk" and .states == 2'
json '["overlay", "landmarks", "flags", "containers"] - [.patterns[4].indexes[] | select(.bytes > 0).kind] == []'
json '["rounds", "lower-bounds"] - [.patterns[3].indexes[].kind] == []'
json 'any(.sections[]; .name == "graph" and .key == 0 and .bytes > 0)'
run inspect $table --json
json 'shaped({service: "null", time_zone: "null"}) and .layers == ["table"]'

run explain $table free && has dijkstra
run explain $table 'x y' --format text && has dijkstra
for format in dot graphviz; do run explain $table free --format $format && has digraph; done
refused explain $table '('

# ---- route ----

run route $timetable stop:A stop:C --depart $eight && has West
run route $timetable stop:A stop:C --depart 08:00 --format text && has Mill
run route $timetable stop:A stop:C --depart $eight --format json
json '.status == "ok" and .cost == 720 and (.meters | round) == 1673 and .pattern == "transit"'
json '.depart == "2026-06-02T08:00:00" and .arrive == "2026-06-02T08:12:00" and (.legs | length) == 2'
json 'shaped({engine: "string", settled: "number"}) and [.choices[].cost] == [960]'
json '.choices[0] | shaped({status: "string", meters: "number", depart: "string", arrive: "string", legs: "array"})'
json '.legs[0] | .mode == "ride" and .cost == 120 and .wait == 300 and (.meters | round) == 758'
json '.legs[0] | .depart == "2026-06-02T08:05:00" and .arrive == "2026-06-02T08:07:00"'
json '.legs[0] | (.directions[0] | type) == "string" and .shape == [[8.0001, 47.0001], [8.0101, 47.0001]]'
json '.legs[0].ride | .vehicle == "bus" and .line == "1" and .headsign == "Cross" and [.stops[].id] == ["A", "B"]'
json '.legs[0].ride.stops[1] | .name == "Cross" and .position == [8.0101, 47.0001]
    and .arrive == "2026-06-02T08:07:00" and .depart == .arrive'
json '.legs[0].steps[0] | .from == "stop:A" and .to == "stop:B" and .name == "1" and .cost == 120
    and (.meters | round) == 758 and ["ride", "bus", "route=1"] - .tags == []'
run route $village 47.0003,8.0020 node:4 -p errand --format json
json 'shaped({depart: "null", arrive: "null"}) and [.legs[].mode] == ["walk", "visit", "walk"]'
json '.legs[1].place == "Löwen" and (.legs[0].steps[0] | shaped({tags: "null"}))'
exits 1 route $table node:a node:f --format json
json '.status == "no_route" and shaped({cost: "null", meters: "null"}) and .legs == [] and .choices == []'

run route $timetable stop:A stop:C --depart $eight --format geojson
json '.type == "FeatureCollection" and [.features[].properties.choice] == [1, 1, 2]'
json '.features[0] | .type == "Feature" and .geometry.type == "LineString"
    and .geometry.coordinates[0] == [8.0001, 47.0001]'
json '.features[0].properties | .mode == "ride" and .cost == 120 and .wait == 300 and .vehicle == "bus" and .line == "1"
    and shaped({meters: "number", depart: "string", arrive: "string", directions: "string"})'
run route $timetable stop:A stop:C --depart $eight --format gpx
for part in 'http://www.topografix.com/GPX/1/1' '<wpt ' '<name>' '<desc>' '<trkpt ' 'lat="47.0001' 'lon="8.0001'; do
    has "$part"
done
[ "$(grep -o '<trk>' out | wc -l) $(grep -o '<trkseg>' out | wc -l)" = '2 3' ] || fail "not 2 tracks of 3 segments"

run route $timetable stop:A stop:C --depart $eight --window 1h --format json
json '[.cost, .choices[].cost] == [420, 600]'
run route $table node:a node:d --alternatives 2 --format json
json '[.cost, .choices[].cost] == [20, 25]'
for duration in 90s=115 30m=1825 1h30m=5425 2d=172825; do
    cost "${duration#*=}" $table node:a node:d --via node:c --stay "via=${duration%=*}"
done
for case in w=1440.143 i=414.534 c=141.044 cw=178.02; do
    cost "${case#*=}" $village node:1 node:4 --modes "${case%=*}"
done
cost 960 $timetable stop:A stop:C --modes b --depart $eight
cost 720 $timetable stop:A stop:C --modes t --depart $eight
exits 1 route $timetable stop:A stop:C --modes r --depart $eight
refused route $table node:a node:q
refused route $table node:a node:d --pattern '('
refused route $timetable stop:A stop:C --depart 2027-01-01T08:00
refused route blobs/dimacs.wayword node:1 node:3 --engine flags

# ---- The flags that queries share ----

# shared COST BLOB FROM TO FLAG...: `route`, `batch` and `bench` find that cost, or with `none` no route.
shared() {
    local routes=1
    printf 'from,to\n%s,%s\n' "$3" "$4" >trip.csv
    if [ "$1" = none ]; then exits 1 route "${@:2}" && routes=0; else cost "$@"; fi
    run batch "$2" trip.csv "${@:5}"
    if [ "$1" = none ]; then columns 2 status no_route; else columns 3 cost "$1"; fi
    run bench "$2" --trips trip.csv --format csv "${@:5}"
    grep -q ",dijkstra,$routes," out || fail "dijkstra does not find $routes routes"
}

# common COST BLOB FROM TO FLAG...: so do `matrix` and `reach`.
common() {
    shared "$@"
    printf 'id,location\nhere,%s\n' "$3" >here.csv
    printf 'id,location\nthere,%s\n' "$4" >there.csv
    run matrix "$2" here.csv there.csv "${@:5}"
    columns 3 cost "${1#none}"
    run reach "$2" "$3" --within 1h "${@:5}"
    [ "$(grep "^$4," out | cut -d, -f4)" = "${1#none}" ] || fail "$4 is not reached at $1"
}

common 25 $table node:a node:d --pattern free
common 25 $table node:a node:d -p '[!toll]*'
common 40 $table node:a node:d --modes z
common 110 blobs/delayed.wayword node:a node:d -p 'x*' --depart 08:00
common 720 $timetable stop:A stop:C --depart $eight --horizon 1h
common none $timetable stop:A stop:C --depart $eight --horizon 5m
common 25 $table node:a node:d --visit bank
common 85 $table node:a node:d --visit bank --stay bank=1m
common 25 $table node:a node:d --max-left-turns 0
common 20 $table node:a node:d --max-work 1000 --max-memory 8
shared 420 $timetable stop:A stop:C --arrive-by 2026-06-02T08:13
shared 85 $table node:a node:d --via node:c --stay via=1m
shared 105 $table node:a node:d --via node:b --via node:c --stay 2=1m
shared 25 $table node:a node:d --max-meters 1700
shared 40 $table node:a node:d --max-meters 1300 --epsilon 0.1
shared 25 $table node:a node:d --max-shared 0
shared 1440.143 $village node:1 node:4 -p walk --max-walk 1900
shared none $village node:1 node:4 -p walk --max-walk 1700
shared 45 $table node:a node:d -p 'x x y y'
shared none $table node:a node:d -p 'x x y y' --simple
shared 25 $table node:a node:d --grammar only-y.grammar
shared 40 $table node:a node:d -p z --engine astar --overdo 0.5
shared 20 $table node:a node:d --engine auto --overdo 0 --epsilon 0
for engine in dijkstra bidirectional astar landmarks containers flags flags+containers landmarks+flags overlay; do
    shared 20 $table node:a node:d --engine $engine
    has ",$engine,1,"
done
run route $village node:1 node:4 -p walk --visit pharmacy,library --format json
json '[.legs[].place | values] | sort == ["Löwen", "Reading Room"]'
refused route $village node:1 node:4 --engine dijkstra --max-work 1
refused route $village node:1 node:4 --engine dijkstra --max-memory 0

# ---- batch ----

cat >trips.csv <<END
id,from,to,pattern,depart,arrive_by,ignored
one,stop:A,stop:C,,$eight,,x
two,stop:A,stop:C,bus,,2026-06-02T08:20,x
three,stop:C,stop:A,,$eight,,x
four,stop:A,stop:Q,,$eight,,x
END
run batch $timetable trips.csv --threads 2 --format csv --loads loads.csv
columns 1-3,5-7 id,status,cost,depart,arrive,legs \
    'one,ok,720,2026-06-02T08:00:00,2026-06-02T08:12:00,bus 1;tram 2' \
    'two,ok,600,2026-06-02T08:06:00,2026-06-02T08:16:00,bus 3' three,no_route,,,, four,error,,,,
[ "$(head -1 out | cut -d, -f1-11)" = id,status,cost,meters,depart,arrive,legs,engine,settled,micros,error ] ||
    fail "the header differs"
grep -qE '^one(,[^,]+){6},[a-z+-]+,[0-9]+,[0-9.]+,(,|$)' out || fail "no engine, settled and micros"
grep -qE '^four,error(,[^,]*){8},[^,]' out || fail "no error"
{ head -1 loads.csv && tail -n +2 loads.csv | LC_ALL=C sort; } >out
columns 1-5 from,to,hour,trips,mode 'stop:A,stop:B,8,1,bus 1' 'stop:A,stop:C,8,1,bus 3' 'stop:B,stop:C,8,1,tram 2'

printf 'from_lat,from_lon,to_lat,to_lon\n47,8,47,8.011\n' >points.csv
run batch $table - <points.csv && columns 1-7 id,status,cost,meters,depart,arrive,legs 1,ok,21.5,2100,,,edges
run batch $table points.csv --cost-only && columns 3,4,7 cost,meters,legs 21.5,,
run batch $table points.csv --format geojsonl
json '.type == "Feature" and .geometry.type == "LineString" and .geometry.coordinates[-1] == [8.011, 47]'
json '.properties | .id == "1" and .status == "ok" and .cost == 21.5 and .meters == 2100 and .legs == "edges" and
    shaped({depart: "null", arrive: "null", engine: "string", settled: "number", micros: "number", error: "null"})'
refused batch $table nodes.csv
{ echo from,to && for _ in $(seq 5000); do echo node:a,node:d; done; } >many.csv
"$wayword" batch $table many.csv 2>err | head -1 >out || fail "a closed pipe is no error"

# ---- bench, matrix and reach ----

run bench $table --count 5 --seed 7 --cost-only --format csv
header=pattern,engine,routes,median_us,p99_us,settled,touched,reinserted,largest_heap,speedup,fewer_settled
[ "$(head -1 out | cut -d, -f1-13)" = $header,excess_percent,index_bytes ] || fail "the header differs"
has '.*,overlay,' && has '[!toll]*,overlay,'
run bench $table --count 5 && has median_us
run bench $table --count 5 --format table && has dijkstra

printf 'id,lat,lon\nwest,47,8\neast,47,8.011\n' >origins.csv
printf 'id,location\nd,node:d\nq,node:q\n' >destinations.csv
run matrix $table origins.csv destinations.csv --threads 1
columns 1-3 from_id,to_id,cost west,d,20 west,q, east,d, east,q,
[ -s err ] || fail "no warning about node:q"

run reach $table node:a --within 15 --format csv
columns 1-4 location,lat,lon,cost node:a,47,8,0 node:b,47.005,8.005,10 node:c,46.997,8.005,12
for limits in '--within 5m,10m' '--within 5m --within 10m'; do
    run reach $village 47,8 -p walk $limits --format geojson
    json '.type == "FeatureCollection" and [.features[].properties | .within, .pattern] == [600, "walk", 300, "walk"]'
    json '.features[0] | .type == "Feature" and .geometry.type == "MultiPolygon"
        and (.geometry.coordinates[0][0] | length) > 3'
done

# ---- build and update ----

# kinds BLOB CLAIM: about the kinds of index of its first pattern.
kinds() {
    run inspect "$1" --json
    json "[.patterns[0].indexes[].kind] | $2"
}

run build village.toml --report report.json
json ".output == \"village.wayword\" and .bytes == $(wc -c <village.wayword) and .seconds >= 0" report.json
json '[.read[0], .warnings[0] | type] == ["string", "string"]' report.json
json '.skipped[0] | shaped({reason: "string", count: "number", example: "string"})' report.json
run build --osm village.osm --gtfs gtfs --gtfs ferry --gbfs stations.json --traffic speeds.csv \
    --place library=amenity=library --place depot=depots.csv -p car -p walk -p bike --pattern transit \
    --pattern 'errand=walk @pharmacy walk' --pattern 'toll-free=car[!toll]' --layers walk,bike,rental,car,ride \
    --index overlay --index landmarks --index flags --index containers --landmark-method adv-lc --min-change 90 \
    --switch-time 30 --walk-speed 4.5 --bike-speed 18 --strict --threads 2 -o flags.wayword
cmp -s village.wayword flags.wayword || fail "the flags and the config give different blobs"
# New streets may be timed a little differently.
while IFS=$'\t' read -r blob pattern from to depart expected; do
    [ "$blob" = village ] && [ "$expected" != none ] || continue
    run route village.wayword "$from" "$to" --pattern "$pattern" --depart "$depart" --format json
    json ".cost > $expected / 2 and .cost < $expected * 2"
done <blobs/answers.tsv
run build --osm village.osm --layers walk,bike --walk-speed 1 --bike-speed 2 --output slow.wayword
run inspect slow.wayword --json && json '.layers == ["walk", "bike"]'
for pattern in walk bike; do run route slow.wayword node:1 node:4 -p $pattern --format json && json '.cost > 2500'; done
run build --osm village.osm --switch-time 5000 -o slow.wayword
run route slow.wayword node:1 node:5 --modes cw --format json && json '.cost > 5000'
run build --gtfs gtfs --min-change 240 -o slow.wayword
cost 1320 slow.wayword stop:A stop:C -p '[bus] [tram]' --depart $eight
run build --gtfs faulty -o lenient.wayword
refused build --gtfs faulty --strict -o strict.wayword

run build table.toml && cost 25 table.wayword node:a node:d -p any --depart 08:00
run build dimacs.toml && cost 9 dimacs.wayword node:1 node:3
run build dimacs.toml --output other.wayword --index overlay && kinds other.wayword 'any(. == "overlay")'
run build --dimacs graph.gr --index none -o new.wayword && kinds new.wayword '. == []'
run build --edges edges.csv --nodes nodes.csv --index all -o new.wayword
kinds new.wayword '["overlay", "landmarks", "flags", "containers"] - . == []'
for method in bas adv adv-lc spe mix-lc; do
    run build --edges edges.csv --delays delays.csv --index landmarks --landmark-method $method -o new.wayword
    cost 25 new.wayword node:a node:d --depart 08:00 --engine landmarks
done
cp table.wayword before.wayword
sed 's/max-cost = 25/max-cost = 24/' table.toml >failing.toml
exits 2 build failing.toml --index none
cmp -s table.wayword before.wayword || fail "a failed check replaced the blob"
refused build --edges none.csv -o new.wayword

run update $table --delays delays.csv --output new.wayword --threads 1 --report report.json
json '.output == "new.wayword" and shaped({bytes: "number", seconds: "number", read: "array", skipped: "array",
    warnings: "array"})' report.json
cost 110 new.wayword node:a node:d -p 'x*' --depart 08:00
run update $village --traffic rush.csv -o $village
run verify $village
run route $village node:1 node:4 -p car --depart $eight --format json && json '.cost > 600 and .cost < 900'
refused update $table -o new.wayword
