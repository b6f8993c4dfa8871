# shellcheck shell=sh
# How the JVM is started, for the checkout's launcher and the installed one alike. Each sets class_path, and has a
# FOLDER that holds native/ and the class-data archives. This must run under BusyBox too.

# A small heap that may grow, one cheap compiler, and no timer that wakes an idle JVM. A JVM that lacks one of these
# flags, or cannot use the archive, runs without it and says nothing.
flags='-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -Xlog:disable -XX:+DisplayVMOutputToStderr
    -XX:+UseSerialGC -Xms4m -Xmx512m -XX:NewSize=1m -XX:NewRatio=5 -Xss512k
    -XX:+ExitOnOutOfMemoryError -XX:TieredStopAtLevel=1 -XX:CICompilerCount=1 -XX:ReservedCodeCacheSize=16m
    -XX:-UsePerfData -XX:GuaranteedSafepointInterval=0 -XX:AsyncDeflationInterval=0 -XX:ArchiveRelocationMode=0
    --enable-native-access=ALL-UNNAMED'

# A simulation wants the opposite: both compilers, every core, and a heap of 6.5 GB, of which it touches only what it fills.
# Less inlining gets a short run to compiled code sooner. What survives in a large mesh lives long.
sim_flags='-XX:+IgnoreUnrecognizedVMOptions -Xlog:disable -XX:+DisplayVMOutputToStderr -XX:-UsePerfData
    -XX:+UseParallelGC -XX:MaxRAMPercentage=75 -XX:InitialRAMPercentage=75 -XX:ErgoHeapSizeLimit=6656m
    -XX:-UseAdaptiveSizePolicy -XX:NewSize=128m -XX:MaxNewSize=128m -XX:InitialTenuringThreshold=1 -XX:MaxTenuringThreshold=1
    -XX:+UseTransparentHugePages -XX:FreqInlineSize=100 -XX:InlineSmallCode=1000'

fail() {
    printf 'starmesh: %s\n' "$1" >&2
    exit 1
}

# find_java DEBIAN_PACKAGE: sets java and archive_name.
find_java() {
    if [ -n "${JAVA_HOME-}" ]; then
        java=$JAVA_HOME/bin/java
        [ -x "$java" ] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java; point it at Java 17 or later, or unset it"
    else
        java=$(command -v java) || fail "java is not installed; install Java 17 or later (Debian: $1)"
    fi
    # OpenWrt has no stat.
    archive_name=classes-$(stat -L -c %s-%Y "$java" 2>/dev/null || echo any).jsa
}

# rehearse FOLDER ARGUMENT COMMAND...: lists the classes that a daemon loads.
rehearse() (
    folder=$1 where=$2
    shift 2
    if command -v timeout >/dev/null; then set -- timeout 600 "$@"; fi
    # SIGHUP is ignored, as it is when a daemon starts.
    trap '' HUP
    unset NOTIFY_SOCKET
    # shellcheck disable=SC2086,SC2154
    cd "$folder" && exec "$@" "$java" $flags -XX:DumpLoadedClassList=classes.txt -cp "$class_path" \
        "-Djava.library.path=$folder/native" "-Dstarmesh.native=$folder/native" \
        org.starmesh.daemon.tools.Rehearsal scratch "$where"
)

# make_archive FOLDER. The whole daemon can rehearse only in a network namespace of its own; without one, most of it
# still does. If all fails the archive is left empty, and daemons start more slowly.
make_archive() {
    # shellcheck disable=SC2016
    isolate='PATH=$PATH:/usr/sbin:/sbin && ip link set lo up && ip link add rehearsal0 type veth peer name rehearsal1 &&
        ip address add 192.0.2.1/32 dev rehearsal0 && ip link set rehearsal1 up && ip link set rehearsal0 up &&
        exec "$@"'
    # shellcheck disable=SC2086,SC2015
    {
        rehearse "$1" isolated unshare --map-root-user --net sh -c "$isolate" sh || rehearse "$1" shared env
    } && "$java" $flags -Xshare:dump "-XX:SharedClassListFile=$1/classes.txt" \
        "-XX:SharedArchiveFile=$1/archive.new" -cp "$class_path" || { rm -f "$1/archive.new" && : >"$1/archive.new"; }
    mv -f "$1/archive.new" "$1/$archive_name"
    rm -rf "$1/scratch" "$1/classes.txt"
}

# launch FOLDER ARGUMENT...: becomes the JVM.
launch() {
    folder=$1
    shift
    # A reload that comes before the daemon can handle it must not end the daemon.
    if [ "${1-}" = run ]; then trap '' HUP; fi
    if [ "${1-}" = sim ]; then flags=$sim_flags; fi
    set -- "-Djava.library.path=$folder/native" "-Dstarmesh.native=$folder/native" -cp "$class_path" \
        org.starmesh.daemon.Main "$@"
    if [ -s "$folder/$archive_name" ]; then set -- "-XX:SharedArchiveFile=$folder/$archive_name" "$@"; fi
    # The compiler's scratch memory comes in blocks of 32 KB. Mapped one by one, they go back to the system when freed.
    [ "$flags" = "$sim_flags" ] || export MALLOC_ARENA_MAX=1 MALLOC_MMAP_THRESHOLD_=30000 MALLOC_TRIM_THRESHOLD_=65536
    set -f
    # shellcheck disable=SC2086
    exec "$java" $flags ${STARMESH_JAVA_OPTIONS-} "$@"
}
