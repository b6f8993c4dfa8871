package org.starmesh.kernel.sys;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** A Linux capability; see capabilities(7). */
public enum Capability {
    /** To change routes, neighbors and network sysctls. */
    NET_ADMIN(12),
    /** To open a packet tap. */
    NET_RAW(13);

    private static final String EFFECTIVE = "CapEff:";

    private final int bit;

    Capability(int bit) {
        this.bit = bit;
    }

    /** Whether it is in the calling thread's effective set. Throws if /proc is not mounted. */
    public boolean isHeld() throws IOException {
        Path status = Path.of("/proc/thread-self/status");
        for (String line : Files.readAllLines(status, StandardCharsets.ISO_8859_1)) {
            if (line.startsWith(EFFECTIVE)) {
                String bits = line.substring(EFFECTIVE.length()).strip();
                return (Long.parseUnsignedLong(bits, 16) & (1L << bit)) != 0;
            }
        }
        throw new IOException(status + " lists no capabilities");
    }

    @Override
    public String toString() {
        return "CAP_" + name();
    }
}
