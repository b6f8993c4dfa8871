package org.starmesh.lab.measure;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Syscalls;

/** What a process costs, as the kernel accounts it. */
public final class ProcessUsage {
    private ProcessUsage() {}

    /**
     * The CPU time of all threads, including those that have ended. The process's CPU clock has nanoseconds, where
     * /proc has only ticks.
     */
    public static double cpuSeconds(ChildProcess child) {
        int[] clock = new int[1];
        try (Memory time = new Memory(2L * NativeLong.SIZE)) {
            if (Syscalls.clock_getcpuclockid((int) child.process().pid(), clock) != 0
                    || Syscalls.clock_gettime(clock[0], time) != 0) {
                throw new LabException("cannot read the CPU time of `" + child + "`");
            }
            return time.getNativeLong(0).doubleValue()
                    + time.getNativeLong(NativeLong.SIZE).doubleValue() / 1e9;
        }
    }

    public static int descriptors(ChildProcess child) {
        return LabFiles.list(Path.of("/proc/" + child.process().pid() + "/fd")).size();
    }

    /** A field of smaps_rollup: Rss, or Pss, which splits shared pages among their users. */
    public static double megabytes(ChildProcess child, String field) {
        return megabytes(child, "smaps_rollup", field);
    }

    /** The peak resident size. */
    public static double peakMegabytes(ChildProcess child) {
        return megabytes(child, "status", "VmHWM");
    }

    private static double megabytes(ChildProcess child, String file, String field) {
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
