package org.starmesh.daemon.cli;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.AccessMode;
import java.nio.file.Path;
import java.util.Optional;
import org.starmesh.daemon.capture.CaptureText;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.FileAccess;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.command.ExitStatus;
import org.starmesh.text.command.Output;

/** The commands that work on a file and need no daemon. Each returns the exit status. */
final class FileCommands {
    private final PrintStream out;
    private final Log log;

    FileCommands(PrintStream out, Log log) {
        this.out = out;
        this.log = log;
    }

    int checkConfig(Path file) throws Failure {
        ConfigSource.Loaded loaded = ConfigSource.of(file).load();
        loaded.warnings().forEach(log::warn);
        Config config = loaded.config();
        if (file.equals(ConfigSource.DEFAULT_FILE)) {
            // The packaged service reads the default file, so check that its user can.
            FileAccess.closedToService(Optional.of(file), config.keyFile()).forEach(each -> log.warn(each.toString()));
        }
        String interfaces = config.interfaces().isEmpty()
                ? "no interface (name them to run)"
                : "on " + Names.join(", ", config.interfaces());
        String verdict = file + " is valid: " + interfaces + ", "
                + Names.count(config.keyring().size(), "key");
        return ExitStatus.of(print(Log.line(verdict) + "\n"));
    }

    int decode(Path file, int port) throws Failure {
        CaptureText text = new CaptureText(port);
        try (InputStream in = file.toString().equals("-") ? System.in : open(file)) {
            text.print(in, this::print);
        } catch (IOException failure) {
            if (text.packets() > 0) {
                log.info(text.summary());
            }
            throw new Failure(
                    "read " + file + (text.packets() > 0 ? " past packet " + text.packets() : ""),
                    failure,
                    "capture with: tcpdump -U -i IFACE -w FILE udp port " + port);
        }
        log.info(text.summary());
        return ExitStatus.of(!out.checkError());
    }

    /**
     * Files.newInputStream would seek, which fails on a pipe. The access check gives a clearer error than opening does.
     */
    private static InputStream open(Path file) throws IOException {
        file.getFileSystem().provider().checkAccess(file, AccessMode.READ);
        return new FileInputStream(file.toFile());
    }

    private boolean print(String text) {
        return Output.print(out, text);
    }
}
