# shellcheck shell=sh
# shellcheck disable=SC2034
# Which JVM runs starmesh, and with which flags. The launcher and prepare both read this file, since a class-data
# archive is valid only for the JVM and the flags that it was made with. All three must run under BusyBox too.

# The daemon gets a small heap that may grow and shrink, only the cheap compiler, and no timer that wakes an idle JVM.
# The heap can take a third of a small board's memory, half of a larger one's, and never more than 512 MB.
# A JVM silently ignores a flag that it lacks, or an archive that it cannot use.
flags='-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -Xlog:disable -XX:+DisplayVMOutputToStderr
    -XX:+UseSerialGC -Xms4m -XX:NewSize=1m -XX:NewRatio=5 -Xss512k
    -XX:MinRAMPercentage=33 -XX:MaxRAMPercentage=50 -XX:ErgoHeapSizeLimit=512m
    -XX:MaxHeapFreeRatio=50 -XX:-ShrinkHeapInSteps
    -XX:+ExitOnOutOfMemoryError -XX:TieredStopAtLevel=1 -XX:CICompilerCount=1 -XX:ReservedCodeCacheSize=16m
    -XX:-UsePerfData -XX:GuaranteedSafepointInterval=0 -XX:AsyncDeflationInterval=0 -XX:ArchiveRelocationMode=0
    --enable-native-access=ALL-UNNAMED'

# A simulation gets both compilers, every core, and a heap of 6.5 GB, which takes memory only as it fills.
# Less inlining gets a short run to compiled code sooner. Objects are promoted after one collection, because in a
# large mesh those that survive one live long.
sim_flags='-XX:+IgnoreUnrecognizedVMOptions -Xlog:disable -XX:+DisplayVMOutputToStderr -XX:-UsePerfData
    -XX:+UseParallelGC -XX:MaxRAMPercentage=75 -XX:InitialRAMPercentage=75 -XX:ErgoHeapSizeLimit=6656m
    -XX:-UseAdaptiveSizePolicy -XX:NewSize=128m -XX:MaxNewSize=128m -XX:InitialTenuringThreshold=1 -XX:MaxTenuringThreshold=1
    -XX:+UseTransparentHugePages -XX:FreqInlineSize=100 -XX:InlineSmallCode=1000'

# The build sets this in the bundle, which has its own Java.
is_bundle=

fail() {
    printf 'starmesh: %s\n' "$1" >&2
    exit 1
}

# find_java DEBIAN_PACKAGE: sets java and archive_name, or fails with the advice to install the package.
find_java() {
    if [ -n "${JAVA_HOME-}" ]; then
        java=$JAVA_HOME/bin/java
        [ -x "$java" ] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java; point it at Java 17 or later, or unset it"
    else
        java=$(command -v java) || fail "java is not installed; install Java 17 or later (Debian: $1)"
    fi
    # The size and date of the binary tell one Java from another. OpenWrt has no stat.
    archive_name=classes-$(stat -L -c %s-%Y "$java" 2>/dev/null || echo any).jsa
}
