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
 * process and cleaning up hold the same lock, so nothing can be started after the clean-up has begun.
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

    /**
     * Opens a lab and hands it to the object that {@code build} makes, which must close it. If {@code build} fails, the
     * lab is closed here.
     */
    public static <T> T openFor(Function<Lab, T> build) {
        Lab lab = open();
        try {
            return build.apply(lab);
        } catch (RuntimeException e) {
            lab.close();
            throw e;
        }
    }

    /** Whether the JVM is stopping. Failures from then on are caused by the clean-up, and should not be reported. */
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

    /** Starts a process whose standard input stays open, to be written through {@link Process#getOutputStream}. */
    ChildProcess startInteractive(List<String> command) {
        return launch(command, null);
    }

    /** Each process runs under setsid, so that Ctrl-C reaches only the lab, which then cleans up. */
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

    /** Signals are sent by name, because their numbers differ between architectures. */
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
