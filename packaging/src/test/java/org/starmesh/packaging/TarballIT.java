package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TarballIT {
    /** As on a small system: BusyBox's shell and tools, no library for Netty, nowhere to unpack one and run it. */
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
     * No JVM for musl is at hand, but its loader can say what the libraries would lack. The JVM binds lazily, and JNA
     * calls __strdup only to name the thread of a callback, of which we have none.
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
