package org.starmesh.lab.machine;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** One network namespace of a lab. */
public record Namespace(Lab lab, String name) {
    public ChildProcess start(List<String> command) {
        return start(command, "");
    }

    public ChildProcess startInteractive(List<String> command) {
        return lab.startInteractive(inside(command));
    }

    /** Runs a command that must succeed, and returns its output. */
    public String run(String... command) {
        return start(List.of(command)).result();
    }

    /** Runs {@code ip} commands, one a line, in one process. */
    public String ip(String... lines) {
        return lab.start(List.of("ip", "-n", name, "-batch", "-"), String.join("\n", lines) + "\n")
                .result();
    }

    public String nft(String script) {
        return start(List.of("nft", "-f", "-"), script + "\n").result();
    }

    /** Reads a sysctl, given by its path under /proc/sys/net. */
    public String sysctl(String key) {
        return call(() -> Files.readAllLines(sysctlFile(key)).get(0));
    }

    /** Does nothing if this kernel has no such setting, as when it lacks IPv6. */
    public void setSysctl(String key, int value) {
        call(() -> Files.exists(sysctlFile(key)) ? Files.writeString(sysctlFile(key), value + "\n") : key);
    }

    /** One of the kernel's counters, such as {@code InHdrErrors} of {@code Ip}. */
    public long snmpCounter(String group, String counter) {
        List<List<String>> namesAndValues =
                call(() -> Files.readAllLines(Path.of("/proc/thread-self/net/snmp"))).stream()
                        .filter(line -> line.startsWith(group + ":"))
                        .map(line -> List.of(line.split(" ", -1)))
                        .toList();
        return Long.parseLong(namesAndValues.get(1).get(namesAndValues.get(0).indexOf(counter)));
    }

    /**
     * Runs the work on a new thread that enters the namespace, so that no other thread ever changes namespace. Sockets
     * that the work opens stay in the namespace.
     */
    public <T> T call(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(() -> {
            int fd = Syscalls.open(Leftovers.NAMESPACES.resolve(name).toString(), Syscalls.O_CLOEXEC);
            try {
                Syscalls.setns(fd, Syscalls.CLONE_NEWNET);
            } finally {
                Syscalls.close(fd);
            }
            return work.call();
        });
        new Thread(task, name).start();
        try {
            return task.get();
        } catch (ExecutionException e) {
            throw new LabException("in " + name, Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw Wait.interrupted();
        }
    }

    private ChildProcess start(List<String> command, String input) {
        return lab.start(inside(command), input);
    }

    private List<String> inside(List<String> command) {
        List<String> whole = new ArrayList<>(List.of("ip", "netns", "exec", name));
        whole.addAll(command);
        return whole;
    }

    private static Path sysctlFile(String key) {
        return Path.of("/proc/sys/net", key);
    }
}
