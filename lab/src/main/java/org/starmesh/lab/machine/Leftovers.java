package org.starmesh.lab.machine;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names labs, and removes the namespaces, processes and folder that belong to a name. A name holds its owner's process
 * id and start time, so a later lab can tell that the owner is dead even if the id has been reused.
 */
public final class Leftovers {
    public static final Path FOLDERS = Path.of("/run");
    public static final Path NAMESPACES = Path.of("/run/netns");

    private static final Pattern NAME = Pattern.compile("starmesh-lab-(\\d{1,9})-(\\d+)-\\d+");
    /** The position of starttime in /proc/PID/stat, counted from the field after the command's name. */
    private static final int START_TIME_AFTER_COMMAND = 19;

    private static final AtomicInteger SERIAL = new AtomicInteger();

    private Leftovers() {}

    static String newName() {
        long pid = ProcessHandle.current().pid();
        return "starmesh-lab-" + pid + "-" + startTicks(pid).orElseThrow() + "-" + SERIAL.incrementAndGet();
    }

    /** Removes the labs whose owners were killed before they could clean up. */
    public static void sweep() {
        for (Path folder : LabFiles.list(FOLDERS)) {
            Matcher name = NAME.matcher(folder.getFileName().toString());
            if (name.matches() && !startTicks(Long.parseLong(name.group(1))).equals(Optional.of(name.group(2)))) {
                remove(name.group());
            }
        }
    }

    /** The folder is removed last, so that {@link #sweep} can find the lab as long as any part of it is left. */
    static void remove(String lab) {
        List<Path> namespaces = LabFiles.list(NAMESPACES).stream()
                .filter(path -> path.getFileName().toString().startsWith(lab + "-"))
                .toList();
        Wait.until(Duration.ofSeconds(10), () -> !killProcessesIn(namespaces));
        try {
            for (Path namespace : namespaces) {
                Syscalls.umount2(namespace.toString(), Syscalls.MNT_DETACH);
                Files.deleteIfExists(namespace);
            }
            LabFiles.deleteTree(FOLDERS.resolve(lab));
        } catch (IOException e) {
            throw new LabException("cannot remove " + lab, e);
        }
    }

    /** Returns whether there was any process to kill. */
    private static boolean killProcessesIn(List<Path> namespaces) {
        List<Object> identities =
                namespaces.stream().flatMap(path -> identity(path).stream()).toList();
        List<ProcessHandle> inside = ProcessHandle.allProcesses()
                .filter(process -> !process.equals(ProcessHandle.current()))
                .filter(process -> identity(Path.of("/proc/" + process.pid() + "/ns/net"))
                        .filter(identities::contains)
                        .isPresent())
                .toList();
        inside.forEach(ProcessHandle::destroyForcibly);
        return !inside.isEmpty();
    }

    private static Optional<Object> identity(Path namespace) {
        try {
            return Optional.ofNullable(Files.getAttribute(namespace, "fileKey"));
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    private static Optional<String> startTicks(long pid) {
        try {
            String stat = Files.readString(Path.of("/proc/" + pid + "/stat"), StandardCharsets.ISO_8859_1);
            String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return fields[0].equals("Z") ? Optional.empty() : Optional.of(fields[START_TIME_AFTER_COMMAND]);
        } catch (IOException gone) {
            return Optional.empty();
        }
    }
}
