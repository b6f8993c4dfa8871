package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TarballIT {
    @Test
    void itHoldsTheTreeThatTheCheckoutRuns(@TempDir Path folder) throws Exception {
        Host.sh("tar -xzf \"$TARBALL\" --strip-components=1 -C " + folder);
        for (String part : List.of("bin", "lib/starmesh", "share/starmesh")) {
            Host.sh("diff -r -x starmesh-radio \"$CHECKOUT/daemon/target/tree/" + part + "\" " + folder.resolve(part));
        }
    }

    @Test
    void theRadioUnitsScriptRunsWhereItIsUnpacked(@TempDir Path folder) throws Exception {
        Host.sh("tar -xzf \"$TARBALL\" --strip-components=1 -C " + folder);
        assertThat(folder.resolve("lib/systemd/system/starmesh-radio@.service")).exists();
        assertThat(Host.sh("cd " + folder
                        + "; bin/starmesh-radio check wlan0 share/doc/starmesh/examples/radio-wlan0.conf"))
                .contains("mode = \"ibss\"");
    }

    @Test
    void everyJarIsAModuleOrHasACopyrightNotice(@TempDir Path folder) throws Exception {
        Host.sh("tar -xzf \"$TARBALL\" --strip-components=1 -C " + folder);
        String withoutNotice = Host.sh("cd " + folder
                + "; rm $(grep -oP 'usr/\\Kshare/starmesh/(?!starmesh-)\\S+' share/doc/starmesh/copyright)"
                + "; ls share/starmesh");
        assertThat(withoutNotice.lines())
                .containsExactlyInAnyOrder(
                        "starmesh-daemon.jar",
                        "starmesh-kernel-bridge.jar",
                        "starmesh-planner.jar",
                        "starmesh-protocol-core.jar",
                        "starmesh-simulator.jar",
                        "starmesh-text.jar");
    }

    /** Imitates a small system: BusyBox, no native library for Netty, and no writable folder that allows execution. */
    @Test
    void itRoutesThroughNioUnderBusyboxWithANoexecTmp() throws Exception {
        Host.requireTools("busybox");
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.sh("""
                    mkdir '/run/any where' /run/busybox
                    tar -xzf "$TARBALL" --strip-components=1 -C '/run/any where'
                    rm '/run/any where'/lib/starmesh/native/libnetty*
                    ln -s '../any where/bin/starmesh' /run/busybox
                    for tool in sh readlink; do ln -s "$(command -v busybox)" /run/busybox/$tool; done
                    mount -t tmpfs -o noexec none /tmp
                    mount --bind -o ro '/run/any where' '/run/any where'
                    """);
            sandbox.assertRoutes("env PATH=/run/busybox XDG_CACHE_HOME=/tmp sh /run/busybox/starmesh");
            assertThat(sandbox.relayProcess()).contains("starmesh-poll", "/run/any where/lib/starmesh/native/linux-");
        }
    }

    /**
     * Without a JVM for musl, musl's loader can still list the symbols that the libraries would lack. A missing
     * __strdup is harmless: the JVM binds symbols lazily, and JNA calls it only for callbacks, which starmesh never uses.
     */
    @Test
    void muslHasWhatTheNativeLibrariesCall() throws Exception {
        Host.require("test -x /lib/ld-musl-x86_64.so.1", "this needs musl on x86-64, which bin/test installs");
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.sh("tar -xzf \"$TARBALL\" --strip-components=1 -C /run");
            for (String library : List.of("linux-x86-64/libjnidispatch.so", "libnetty*x86_64.so")) {
                String linked =
                        sandbox.sh("/lib/ld-musl-x86_64.so.1 --list /run/lib/starmesh/native/" + library + " || true");
                assertThat(linked).contains("libc.so.6 => /lib/ld-musl");
                assertThat(linked.lines().filter(line -> line.contains("Error")))
                        .allMatch(line -> line.contains("__strdup: symbol not found"));
            }
        }
    }
}
