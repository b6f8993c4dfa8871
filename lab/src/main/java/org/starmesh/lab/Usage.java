package org.starmesh.lab;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What a process costs, as the kernel accounts it. */
final class Usage {
    private Usage() {}

    /** To the nanosecond, where /proc has only ticks, and with the threads that have ended. */
    static double cpuSeconds(Child child) {
        int[] clock = new int[1];
        try (Memory time = new Memory(2L * NativeLong.SIZE)) {
            if (Libc.clock_getcpuclockid((int) child.process().pid(), clock) != 0
                    || Libc.clock_gettime(clock[0], time) != 0) {
                throw new LabException("cannot read the CPU time of `" + child + "`");
            }
            return time.getNativeLong(0).doubleValue()
                    + time.getNativeLong(NativeLong.SIZE).doubleValue() / 1e9;
        }
    }

    static int descriptors(Child child) {
        return Leftovers.list(Path.of("/proc/" + child.process().pid() + "/fd")).size();
    }

    /** A field of smaps_rollup: Rss, or Pss, which splits shared pages among their users. */
    static double megabytes(Child child, String field) {
        return megabytes(child, "smaps_rollup", field);
    }

    /** The most that has been resident at once. */
    static double peakMegabytes(Child child) {
        return megabytes(child, "status", "VmHWM");
    }

    private static double megabytes(Child child, String file, String field) {
        try {
            return Files.readAllLines(Path.of("/proc/" + child.process().pid() + "/" + file)).stream()
                    .filter(line -> line.startsWith(field + ":"))
                    .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
                    .sum();
        } catch (IOException e) {
            throw new LabException("cannot read the memory use of `" + child + "`", e);
        }
    }
}
