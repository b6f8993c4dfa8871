package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The x86_64 package for OpenWrt, in a root that has nothing else but BusyBox. */
class BundleIT {
    private static final String PRODUCTS = Host.CHECKOUT + "/packaging/target/openwrt/";
    private static final String IPK = PRODUCTS + "starmesh_" + Host.VERSION + "_x86_64.ipk";
    private static final String IN_ROOT = "chroot /run/root env -i PATH=/bin:/usr/bin ";

    @TempDir
    static Path root;

    @BeforeAll
    static void buildAndUnpack() throws Exception {
        Host.require("test -f /etc/debian_version -a $(uname -m) = x86_64", "this needs Debian on x86-64");
        Host.requireRoot();
        Host.requireTools("unzip", "curl");
        Host.sh("\"$CHECKOUT/packaging/src/bundle/build\" x86_64");
        Host.sh("tar -xzOf '" + IPK + "' ./data.tar.gz | tar -xz -C " + root);
        long packed = Long.parseLong(Host.sh("stat -c %s '" + IPK + "'"));
        long installed = Long.parseLong(Host.sh("du -sb " + root + " | cut -f1"));
        System.out.printf("The x86_64 package has %.1f MB, and %.1f MB installed.%n", packed / 1e6, installed / 1e6);
        assertThat(packed).isLessThanOrEqualTo(30_000_000);
        assertThat(installed).isLessThanOrEqualTo(75_000_000);
        Host.sh("cd " + root + """
                ; mkdir -p bin dev proc sys tmp
                ln -s tmp var
                ln -s tmp/run run
                cp "$("$CHECKOUT/packaging/src/bundle/unpack-debian" amd64 busybox-static)"/*bin/busybox bin
                chroot . /bin/busybox --install /bin
                touch bin/unpacked
                """);
    }

    private static Sandbox router() throws Exception {
        Sandbox sandbox = new Sandbox();
        sandbox.sh("mkdir /run/root; mount --bind " + root + " /run/root" + """
                ; cd /run/root
                mount --rbind /dev dev
                mount -t proc none proc
                mount -t tmpfs -o noexec none tmp
                mkdir tmp/run
                """);
        return sandbox;
    }

    @Test
    void itRoutesAndAnswersEveryCommandWithoutWritingToItsRoot() throws Exception {
        try (Sandbox sandbox = router()) {
            sandbox.sh("(umask 077; " + IN_ROOT + "starmesh keygen >/run/root/tmp/$'cl\\303\\251')");
            sandbox.assertRoutes(IN_ROOT + "starmesh", "--key-file /tmp/$'cl\\303\\251'");
            assertThat(sandbox.relayProcess()).contains("server/classes.jsa", "libnetty_transport_native_epoll");

            String relay = "ip netns exec n2 ";
            for (String command :
                    List.of("neighbors", "routes", "routes --json", "topology --dot", "topology --json")) {
                assertThat(sandbox.sh(relay + IN_ROOT + "starmesh " + command + " --socket /run/socket2"))
                        .contains("10.0.0.3");
            }
            assertThat(sandbox.sh(relay + IN_ROOT + "starmesh doctor --socket /run/socket2"))
                    .contains("no problem found");
            assertThat(sandbox.sh(relay + "curl -sf localhost:61269/metrics")).contains("starmesh_routes");
            assertThat(sandbox.sh(relay + "curl -sf localhost:61269/")).contains("<html");
            String monitor = sandbox.sh(IN_ROOT + "starmesh monitor --socket /run/socket2 &>/dev/null & echo $!");
            Host.eventually(() -> assertThat(sandbox.sh("cat /proc/" + monitor + "/oom_score_adj"))
                    .isEqualTo("1000"));
            assertThat(sandbox.sh(IN_ROOT + "starmesh --help")).contains("check-config");
            assertThat(sandbox.sh(IN_ROOT + "starmesh topology --json --socket /run/socket2 | " + IN_ROOT
                            + "starmesh plan -"))
                    .contains("cuts 1 node off from the rest");
            assertThat(sandbox.sh("head -c 30000000 /dev/zero | tr '\\0' ' ' >/run/large; ! " + IN_ROOT
                            + "STARMESH_JAVA_OPTIONS=-Xmx16m starmesh plan - </run/large"))
                    .contains("too little memory");
            assertThat(sandbox.sh("! " + IN_ROOT + "starmesh sim")).contains("leaves out the simulator");
            sandbox.sh(IN_ROOT + "starmesh reload --socket /run/socket2");
            sandbox.sh(IN_ROOT + "starmesh stop --socket /run/socket2");
            assertThat(sandbox.sh("ip -n n2 route show proto 143")).isEmpty();
            assertThat(sandbox.sh("cat /run/log2")).doesNotContain("starmesh:");
            assertThat(Host.sh("find " + root + " -newer " + root + "/bin/unpacked"))
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"best", "nsr"})
    void itRoutesInOtherModes(String mode) throws Exception {
        try (Sandbox sandbox = router()) {
            sandbox.assertRoutes(IN_ROOT + "starmesh", "--mode " + mode);
        }
    }

    /** The first node redistributes 200,000 routes. All three believe that their board has 100 MB. */
    @Test
    void aFloodOfPrefixesIsRefusedAndRoutingGoesOn() throws Exception {
        try (Sandbox sandbox = router()) {
            sandbox.assertRoutes(
                    IN_ROOT + "STARMESH_JAVA_OPTIONS=-XX:MaxRAM=100m starmesh", "--redistribute 100.64.0.0/10");
            sandbox.sh("""
                    seq 0 199999 | awk '{ printf "route add blackhole 100.%d.%d.%d\\n", 64 + $1 / 65536, $1 / 256 % 256, $1 % 256 }' |
                        ip -n n1 -batch -
                    """);
            Host.eventually(() -> assertThat(sandbox.sh("cat /run/log2")).contains("prefixes with this node's memory"));
            Host.eventually(() -> assertThat(
                            sandbox.sh("! ip netns exec n1 " + IN_ROOT + "starmesh doctor --socket /run/socket1"))
                    .contains("some are ignored"));

            sandbox.sh("ip -n n3 route add blackhole 100.127.0.0/16");
            Host.eventually(() ->
                    assertThat(sandbox.sh("ip -n n1 route show 100.127.0.0/16")).contains("via 10.0.0.2"));
        }
    }

    @Test
    void aCommandThatWouldNotFitInMemoryIsRefused() throws Exception {
        try (Sandbox sandbox = router()) {
            sandbox.sh(
                    "printf 'MemAvailable: 20480 kB\\n' >/run/meminfo; mount --bind /run/meminfo /run/root/proc/meminfo");
            assertThat(sandbox.sh("! " + IN_ROOT + "starmesh status")).contains("only 20 MB are available");
        }
    }

    /** procd preloads a library that was built for musl, and a router's /lib has other C libraries by the same names. */
    @Test
    void theTarballRunsAnywhereAndIgnoresTheSystemsLibraries() throws Exception {
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.sh("mkdir '/run/any where'; tar -xzf '" + PRODUCTS + "starmesh-" + Host.VERSION
                    + "-linux-x86_64.tar.gz' --strip-components=1 -C '/run/any where'");
            sandbox.assertRoutes("env LD_PRELOAD=libm.so.6 JAVA_HOME=/nowhere '/run/any where/bin/starmesh'");
            assertThat(sandbox.relayProcess().lines().filter(line -> line.matches("/.*\\.(so|jsa).*")))
                    .anyMatch(line -> line.endsWith("classes.jsa"))
                    .allMatch(line -> line.startsWith("/run/any where/"));
        }
    }

    @Test
    void itNamesTheSourcesAndHasTheLicensesOfWhatItBundles() throws Exception {
        String doc = root + "/usr/share/doc/starmesh";
        assertThat(Host.sh("cat " + doc + "/NOTICE"))
                .containsPattern("(?s)\n +gcc-.*\n +glibc .*\n +openjdk-.*\n +zlib ");
        assertThat(Host.sh("cd " + doc + "/licenses; find . -size +0 -type f"))
                .contains(
                        "Apache-2.0",
                        "LGPL-2.1",
                        "openjdk/java.base/LICENSE",
                        "libc6.copyright",
                        "jackson-core.NOTICE");
    }

    @ParameterizedTest
    @CsvSource({"mips_24kc, does not run on MIPS", "arm_cortex-a9, floating-point unit", "i386, no package for 'i386'"})
    void anUnsuitableArchitectureIsRefusedWithTheReason(String architecture, String reason) throws Exception {
        assertThat(Host.sh("! \"$CHECKOUT/bin/package\" --openwrt " + architecture))
                .contains(reason);
    }
}
