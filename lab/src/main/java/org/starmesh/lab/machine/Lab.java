package org.starmesh.lab.machine;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Owns namespaces, processes and a folder, and removes them on close or when the JVM is told to stop. Starting a
 * process and closing exclude each other, so nothing is made behind the back of a clean-up.
 */
public final class Lab implements AutoCloseable {
    private static volatile boolean isJvmStopping;

    private final String name = Leftovers.newName();
    private final Path folder = Leftovers.FOLDERS.resolve(name);
    private final List<Process> processes = new ArrayList<>();
    private final Thread onSignal = new Thread(() -> {
        isJvmStopping = true;
        removeEverything();
    });
    private int started;
    private boolean closed;

    private Lab() {}

    public static Lab open() {
        Prerequisites.require();
        Leftovers.sweep();
        Lab lab = new Lab();
        Runtime.getRuntime().addShutdownHook(lab.onSignal);
        lab.makeFolder();
        return lab;
    }

    /** Builds something that owns a new lab from then on. If that fails, the lab is closed. */
    public static <T> T openFor(Function<Lab, T> build) {
        Lab lab = open();
        try {
            return build.apply(lab);
        } catch (RuntimeException e) {
            lab.close();
            throw e;
        }
    }

    /** Whether the JVM is stopping; failures after that are only the echo of the clean-up. */
    public static boolean isJvmStopping() {
        return isJvmStopping;
    }

    String name() {
        return name;
    }

    public Path folder() {
        return folder;
    }

    public Namespace addNamespace(String label) {
        Namespace namespace = new Namespace(this, name + "-" + label);
        start(List.of("ip", "netns", "add", namespace.name()), "").result();
        return namespace;
    }

    public ChildProcess start(List<String> command, String input) {
        return launch(command, input);
    }

    /** The child's standard input stays open, as its process's output stream. */
    ChildProcess startInteractive(List<String> command) {
        return launch(command, null);
    }

    /** Each child gets a session of its own, so that Ctrl-C reaches the lab alone. */
    private synchronized ChildProcess launch(List<String> command, @Nullable String input) {
        requireOpen();
        processes.removeIf(process -> !process.isAlive());
        started++;
        Path out = folder.resolve(started + ".out");
        Path err = folder.resolve(started + ".err");
        ProcessBuilder builder = new ProcessBuilder("setsid");
        builder.command().addAll(command);
        builder.environment().put("LC_ALL", "C.UTF-8");
        try {
            Redirect in = input == null
                    ? Redirect.PIPE
                    : Redirect.from(Files.writeString(folder.resolve(started + ".in"), input)
                            .toFile());
            Process process = builder.redirectInput(in)
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            processes.add(process);
            return new ChildProcess(command, process, out, err);
        } catch (IOException e) {
            throw new LabException("cannot start " + command.get(0), e);
        }
    }

    public void signal(ChildProcess child, Signal signal) {
        start(List.of("sh", "-c", "kill -s " + signal + " " + child.process().pid()), "")
                .result();
    }

    /** By name, since the numbers differ between processors. */
    public enum Signal {
        INT,
        TERM,
        KILL,
        STOP,
        CONT,
        HUP,
        QUIT,
        USR1
    }

    @Override
    public void close() {
        removeEverything();
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException stopping) {
            isJvmStopping = true;
        }
    }

    private synchronized void makeFolder() {
        requireOpen();
        try {
            Files.createDirectory(folder);
        } catch (IOException e) {
            throw new LabException("cannot make the lab's folder", e);
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new LabException("the lab is closed");
        }
    }

    private synchronized void removeEverything() {
        if (closed) {
            return;
        }
        closed = true;
        boolean interrupted = Thread.interrupted();
        processes.forEach(Process::destroyForcibly);
        processes.forEach(process -> process.onExit().join());
        Leftovers.remove(name);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
