package org.starmesh.daemon.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** The kernel's host name. The JDK's own way to get it asks DNS, which may be unreachable until the mesh is up. */
public final class HostName {
    private static final String NEVER_SET = "(none)";

    private HostName() {}

    /** Empty if there is none. */
    public static String read() {
        try (InputStream in = new FileInputStream("/proc/sys/kernel/hostname")) {
            String name = new String(in.readAllBytes(), UTF_8).strip();
            return name.equals(NEVER_SET) ? "" : name;
        } catch (IOException unreadable) {
            return "";
        }
    }
}
