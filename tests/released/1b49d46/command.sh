#!/usr/bin/env bash
# Uses every subcommand, flag, config key, column and JSON key that 1b49d46 added. Never edit this file.
# Usage: command.sh WAYWORD. Needs jq and gzip. `serve`, and live data from a URL, are in server.py.
set -euo pipefail
wayword=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$(dirname "$0")"/inputs/* "$work"
cp -r "$(dirname "$0")/blobs" "$work"
cd "$work"

table=blobs/table.wayword
timetable=blobs/timetable.wayword
town=blobs/town.wayword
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

# ---- The command itself, and the released blobs ----

for subcommand in find match; do
    for words in "$subcommand -h" "$subcommand --help" "help $subcommand"; do
        run $words
        has "$subcommand"
    done
done

for blob in blobs/*.wayword; do
    run verify "$blob"
    run inspect "$blob" --json
    json '.format == 2'
done
while IFS=$'\t' read -r blob pattern from to depart expected weight; do
    if [ "$expected" = none ]; then
        exits 1 route "blobs/$blob.wayword" "$from" "$to" --pattern "$pattern" --depart "$depart"
    else
        cost "$expected" "blobs/$blob.wayword" "$from" "$to" --pattern "$pattern" --depart "$depart"
        json ".weight == $weight"
    fi
done <blobs/answers.tsv
run inspect $town --json
json '["cobbles", "cycle_lane", "escalator", "lit", "no_pavement", "rough"] - .tags == []'
json '.patterns[4] | .name == "thrifty" and (.expression | contains("toll"))'
run explain $town 'car; toll: +10m, [primary, !lit]: 2'
has dijkstra

# ---- route ----

run route $town node:1 node:15 -p car --format json
json '.rides == 0 and .walk == 0 and .wait == 0 and (.ascent - 79 | fabs) < 3 and .descent < 3'
json 'shaped({descent: "number", live: "null"}) and .places.via == [] and (.places | shaped({from: "null", to: "null"}))'
json '.legs[0] | shaped({ascent: "number", descent: "number"}) and .profile[0][0] == 0
    and (.profile[0][1] - 416 | fabs) < 3 and (.profile[-1][0] - .meters | fabs) < 1'
json '.legs[0].maneuvers[0] | .kind == "depart" and .name == "High Street" and .road_class == "primary" and .step == 0
    and .position == [8, 47] and .bearing == 90 and shaped({modifier: "null", exit: "null", number: "null",
    towards: "null", notes: "array", meters: "number", cost: "number"})'
json '.legs[0].maneuvers | any(.notes | any(. == "toll")) and any(.modifier == "right" and .name == "East Road")
    and any(.kind == "roundabout" and .exit == 2) and any(.number == "B 7" and .towards == "Hilltop")'
run route $town node:1 node:4 -p walk --format json
json '(.walk - 2073 | fabs) < 5'

run route $timetable stop:A stop:D --depart $eight --format json
json '.rides == 2 and .wait == 300 and shaped({ascent: "null", descent: "null"}) and .legs[0].maneuvers == []'
json '.legs[0].ride | .trip_id == "main" and .agency == "Brook Transit" and .color == "#cc0000"
    and .text_color == "#ffffff" and .stays_seated == false and .stops[0].platform == "1a"'
json '.legs[0].ride | shaped({delay: "null"}) and .is_added == false and .cancelled == [] and .alerts == []'
json '.legs[1].ride | .stays_seated and shaped({color: "null", text_color: "null"})'
json '.legs[1].ride.stops[1] | .time_zone == "Europe/London" and .local_arrive == "2026-06-02T07:30:00"
    and .local_depart == .local_arrive'
run route $timetable stop:A stop:C --depart $eight --format json
json '.choices[0] | .weight == 900 and .rides == 1 and .walk == 0 and .wait == 300'
run route $town stop:A stop:C -p '[bus]' --depart $eight --format geojson
json '.features[0].properties | .trip_id == "main" and .agency == "Brook Transit" and .color == "#cc0000"
    and .ascent == 0 and .descent == 0'

cost 21.5 $table node:a node:e --via node:d --via node:b --best-order
json '.order == [1, 0]'

# ---- Names ----

run find $town '12 high st' --limit 1
columns 1-5 name,kind,area,lat,lon '12 High Street,address,Brookby,47.0002,8.003'
run find $town pharmacy --near 47.005,8.02 --limit 2
columns 1,2 name,kind 'Upper Pharmacy,pharmacy' 'Löwen Pharmacy,pharmacy'
run find $town pharmacy --near 47,8 --limit 1
columns 1 name 'Löwen Pharmacy'
for case in 'loewen=Löwen Pharmacy,pharmacy' 'Lesesaal=Reading Room,library' '47.0052,8.013=Reading Room,library' \
    'mill ln=Mill Lane,street' '14 High Street=High Street,street' 'west gate=West Gate,stop' 'brookby=Brookby,village'; do
    run find $town "${case%=*}" --limit 1
    columns 1,2 name,kind "${case#*=}"
done
run find $town Brookby --limit 100
exits 1 find $town xyzzy
refused find blobs/rush.wayword 'High Street'

run route $town '12 High Street' 'Reading Room' --via 'Löwen Pharmacy @ 47,8' -p walk --format json
json '.places | .via[0].name == "Löwen Pharmacy" and .to.kind == "library"'
json '.places.from | .name == "12 High Street" and .kind == "address" and .area == "Brookby" and .lat == 47.0002
    and .lon == 8.003 and shaped({missing_number: "null", location: "string"})'
run route $town "$(jq -r .places.from.location out)" node:2 -p walk --format json
json '.places.from.name == "12 High Street"'
for format in text gpx; do
    run route $town node:1 Lesesaal -p walk --format $format
    has 'Reading Room'
done
refused route $town xyzzy node:4

# ---- The flags that queries share ----

# common COST BLOB FROM TO FLAG...: `route`, `batch`, `matrix` and `reach` find that cost.
common() {
    cost "$@"
    printf 'from,to\n%s,%s\n' "$3" "$4" >trip.csv
    run batch "$2" trip.csv "${@:5}"
    columns 3 cost "$1"
    printf 'id,location\nhere,%s\n' "$3" >here.csv
    printf 'id,location\nthere,%s\n' "$4" >there.csv
    run matrix "$2" here.csv there.csv "${@:5}"
    columns 3 cost "$1"
    run reach "$2" "$3" --within 2h "${@:5}"
    [ "$(grep "^$4," out | cut -d, -f4)" = "$1" ] || fail "$4 is not reached at $1"
}

# shared COST BLOB FROM TO FLAG...: `bench` takes the flags too.
shared() {
    common "$@"
    run bench "$2" --trips trip.csv --format csv "${@:5}"
    has ,dijkstra,1,
}

printf '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": %s}]}' \
    "$(jq -c '{type: "MultiPolygon", coordinates: [.coordinates]}' works.geojson)" >features.geojson
shared 220.053 $town node:1 node:4 -p car --avoid works.geojson
shared 220.053 $town node:1 node:4 -p car --avoid features.geojson
shared 220.053 $town node:1 node:4 -p car --exclude toll
shared 220.053 $town node:1 node:4 -p thrifty
shared 40 $table node:a node:d --exclude toll,y
shared 40 $table node:a node:d --exclude toll --exclude y
shared 25 $table node:a node:d -p '.*; [x, !toll]: 2'
shared 900 $timetable stop:A stop:C -p 'transit; ride: +5m' --depart $eight
shared 660 $timetable 'West Gate' stop:C --depart $eight

# ---- Live data ----

gzip <delays.pb >delays.pb.gz
common 1080 $timetable stop:A stop:C --depart $eight --realtime buses=delays.pb
common 1080 $timetable stop:A stop:C --depart $eight --realtime buses=delays.pb.gz --realtime-timeout 5
common 1200 $timetable stop:A stop:C --depart $eight --realtime buses=changes.pb
cost 1080 $town stop:A stop:C -p '[bus]' --depart $eight --realtime delays.pb --realtime empty-stations.json
json '.live | .time == "2026-06-02T07:54:00" and .trips == 3 and .alerts == 1 and .stations == 2 and .unmatched == 1
    and .unreadable == 1 and .lost_seats == 0'
json '.legs[0].ride | .delay == 180 and .cancelled == ["2026-06-02T07:45:00"] and .stops[0].depart_delay == 180
    and .stops[1].is_skipped and .stops[2].arrive_delay == 180'
json '.legs[0].ride.alerts[0] | .header == "Roadworks" and .description == "Cross is closed." and .effect == "detour"
    and .url == "https://example.org/works"'
cost 780 $town stop:A stop:C -p '[bus]' --depart 2026-06-02T08:45 --realtime delays.pb
json '.legs[0].ride.is_added'
run route $town stop:A stop:C -p '[bus]' --depart $eight --realtime delays.pb --format geojson
json '.live.trips == 3'
exits 1 route $town node:1 node:4 -p 'walk [rental]+ walk' --realtime empty-stations.json
for source in none.pb west.osm xyzzy=delays.pb; do refused route $town stop:A stop:C --realtime $source; done

# ---- batch, matrix and reach ----

printf 'from,to\nwest gate,Market\n' >names.csv
run batch $town names.csv -p '[bus]; ride: +1m' --depart $eight --with wait,rides,weight --with walk,ascent,descent,places
# Columns may be added around these, and a place's text may hold commas.
[[ $(head -1 out) == *,wait,rides,weight,walk,ascent,descent,*from_place,to_place* ]] || fail "the header differs"
grep -qE ',300,1,960,0,0,0,.*West Gate.*,.*Market' out || fail "the added columns differ"
run batch $town names.csv -p '[bus]' --depart $eight --with rides,places --format geojsonl
json '.properties | .rides == 1 and (.from_place | contains("West Gate")) and (.to_place | contains("Market"))'

printf 'id,location\na,West Gate\n' >origins.csv
printf 'id,location\nc,stop:C\n' >destinations.csv
run matrix $timetable origins.csv destinations.csv --depart $eight --window 10m
columns 1-3 from_id,to_id,cost_p50 a,c,600
run matrix $timetable origins.csv destinations.csv --depart $eight --window 10m --percentiles 0,25 --percentiles 100
columns 3-5 cost_p0,cost_p25,cost_p100 360,480,2340
run matrix $timetable origins.csv destinations.csv -p bus --arrive-by 2026-06-02T08:20
columns 3 cost 600

run reach $timetable stop:A --within 605s --depart $eight --window 10m
columns 1,4 location,cost stop:A,0 stop:B,360 stop:C,600
run reach $town 'West Gate' --within 10m -p transit --depart $eight --window 10m --realtime delays.pb --format geojson
json '.live.trips == 3 and (.features[0].properties | .within == 600 and (.place | contains("West Gate")))'

# ---- match ----

# matched FLAG...: the trace's third fix is a stray, and the others lie on their streets.
matched() {
    run match $town "$@"
    columns 2,4,7 fix,matching,street '1,1,High Street' '2,1,High Street' 3,, '4,1,Mill Lane' '5,1,Mill Lane'
}

matched drive.csv --pattern car
[ "$(head -1 out | cut -d, -f1-9)" = trace,fix,seconds,matching,lat,lon,street,offset,meters ] ||
    fail "the header differs"
columns 1,3 trace,seconds drive,0 drive,30 drive,45 drive,90 drive,120
grep -qE '^drive,2,30,1,47,8\.00[56][0-9]*,High Street,[56](\.[0-9]+)?,30[0-9]' out || fail "the second fix differs"
matched drive.gpx -p car --format csv --threads 1 --accuracy 15
columns 3 seconds 1780380000 1780380030 1780380045 1780380090 1780380120
matched drive.csv --modes c --exclude toll --avoid works.geojson --max-work 1000000 --max-memory 64
cut -d, -f2,3 drive.csv >untimed.csv
matched untimed.csv -p car
for column in time=2026-06-02T06:00:%02dZ time=08:00:%02d timestamp=17803800%02d timestamp=17803800%02d000; do
    printf "lat,lon,${column%=*}\n47,8.006,${column#*=}\n47,8.002,${column#*=}\n" 40 10 >timed.csv
    run match $town timed.csv -p car --format geojson
    json '.features[0].geometry.coordinates | .[0][0] < .[-1][0]'
done
run match $town drive.gpx -p car --format geojson
json '.type == "FeatureCollection" and (.features | length) == 1 and .features[0].geometry.type == "LineString"'
json '.features[0].properties | .trace == "drive" and .matching == 1 and .first_fix == 1 and .last_fix == 5
    and (.meters - 1051 | fabs) < 10 and (.cost - 105 | fabs) < 5 and .confidence > 0.5 and .confidence <= 1'
run match $town drive.csv -p car --format gpx
has '<trkseg>'
has '<trkpt '
printf 'lat,lon\n10,10\n10,10.001\n' >far.csv
exits 1 match $town far.csv -p car
refused match $town none.gpx

# ---- build and update ----

run build town.toml --output config.wayword
run build --osm west.osm --osm east.osm --bbox 7.9,46.9,8.2,47.1 --elevation slope.tif --gtfs buses \
    --gbfs stations.json --drive-on right -p car -p walk -p bike -p transit -p 'thrifty=car; toll: +10m' -o flags.wayword
cmp -s config.wayword flags.wayword || fail "the flags and town.toml give different blobs"
# New streets may be timed a little differently.
while IFS=$'\t' read -r blob pattern from to depart expected _; do
    [ "$blob" = town ] && [ "$expected" != none ] || continue
    run route config.wayword "$from" "$to" --pattern "$pattern" --depart "$depart" --format json
    json ".cost > $expected / 2 and .cost < $expected * 2"
done <blobs/answers.tsv
run find config.wayword '12 high st'
cost 1800 config.wayword stop:A stop:D -p '[bus] [bus]' --depart $eight
json '.legs[1].ride | .stays_seated and .trip_id == "onward" and .stops[1].time_zone == "Europe/London"'
cost 1080 config.wayword stop:A stop:C -p '[bus]' --depart $eight --realtime delays.pb
cost 420 config.wayword stop:A stop:B -p '[bus]' --depart $eight
exits 1 route config.wayword stop:A stop:B -p '[bus, wheelchair]' --depart $eight

run build streets.toml --output config.wayword
run build --osm west.osm --bbox 7.9,46.9,8.2,47.1 --layers car --drive-on left --no-names -o flags.wayword
cmp -s config.wayword flags.wayword || fail "the flags and streets.toml give different blobs"
refused find flags.wayword 'High Street'
run route flags.wayword node:1 node:5 -p 'car[!toll]' --format json
left_turn=$(jq .cost out)
run build streets.toml --drive-on right -o new.wayword
run route new.wayword node:1 node:5 -p 'car[!toll]' --format json
json ".cost > $left_turn"

run build --osm west.osm --osm east.osm --bbox -10,46.9,8.015,47.1 -o new.wayword
run find new.wayword 'High Street'
run route new.wayword node:1 node:5 -p car
refused route new.wayword node:1 node:15 -p car
refused build --osm west.osm --bbox xyzzy -o new.wayword
refused build --osm west.osm --drive-on xyzzy -o new.wayword

# Each byte is 1, so each height is 257.
head -c $((1201 * 1201 * 2)) /dev/zero | tr '\0' '\1' >N47E008.hgt
gzip <N47E008.hgt >N47E008.hgt.gz
for tile in N47E008.hgt N47E008.hgt.gz N47E008.hgt.zip; do
    run build --osm west.osm --elevation $tile --elevation slope.tif -o new.wayword
    run route new.wayword node:2 node:4 -p walk --format json
    json '.ascent == 0 and .legs[0].profile[0][1] == 257'
done
refused build --osm west.osm --elevation west.osm -o new.wayword

run update $town --traffic rush.csv -o new.wayword
run route new.wayword node:1 node:4 -p thrifty --depart $eight --format json
json '(.cost - 724 | fabs) < 5'
run update $table --delays delays.csv -o new.wayword
cost 110 new.wayword node:a node:d -p 'x*' --depart 08:00
: >empty.csv
run update blobs/rush.wayword --traffic empty.csv -o new.wayword
run route new.wayword node:1 node:4 --depart $eight --format json
json '.cost < 200'
