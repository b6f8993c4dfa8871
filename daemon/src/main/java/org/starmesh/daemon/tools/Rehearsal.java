package org.starmesh.daemon.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.starmesh.daemon.cli.Cli;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.KeyFile;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.run.Libraries;
import org.starmesh.daemon.run.Loop;
import org.starmesh.daemon.run.WarmUpMesh;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.web.Metrics;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.text.Log;

/**
 * Walks through the daemon's usual work, so that {@code prepare} can list the classes for the class-data archive.
 * Starting from the archive takes a fraction of the time, and its memory is shared among daemons.
 */
final class Rehearsal {
    private static final String INTERFACE = "rehearsal0";
    private static final String CONFIGURATION = """
            drift = 2.0
            state_dir = "."
            socket = "socket"
            announce = ["198.51.100.0/24", "2001:db8::/48"]
            [security]
            key_file = "keys" # beside this file
            accept_unsigned = false
            [filter]
            deny = ["0.0.0.0/0 exact"]
            [[redistribute]]
            prefix = "203.0.113.0/24"
            [[interface]]
            name = "rehearsal*"
            cost = 16
            hello_interval = "20s"
            """;
    private static final Log SILENT = new Log(line -> {});

    private Rehearsal() {}

    /**
     * Takes a folder for scratch files. The further argument {@code isolated} says that the process has a network
     * namespace to itself, in which a real daemon may run.
     */
    public static void main(String[] arguments) throws Exception {
        // Main is only loaded, since running it would end the process.
        Class.forName("org.starmesh.daemon.Main");
        Libraries.configure();
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        Files.writeString(folder.resolve("keys"), KeyFile.generate());
        Path file = Files.writeString(folder.resolve("starmesh.toml"), CONFIGURATION);
        Config config = ConfigSource.of(file).load().config();
        Snapshot snapshot = WarmUpMesh.run(config.mode(), config.keyring());
        if (List.of(arguments).contains("isolated")) {
            runDaemon(file);
        } else {
            try (DescriptorSet inputs = DescriptorSet.open();
                    Loop loop = Loop.open(inputs.descriptor())) {
                loop.await(1);
            }
        }
        for (StatusReport report : StatusReport.values()) {
            report.render(snapshot, Format.JSON);
            report.render(snapshot, Format.TEXT);
        }
        Metrics.render(snapshot);
    }

    /** Starts a daemon and sends it the usual requests. The daemon runs until this process ends. */
    private static void runDaemon(Path file) throws InterruptedException, IOException {
        Cli main = new Cli(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8), SILENT, file);
        Thread loop = new Thread(() -> main.execute("run", INTERFACE, "--drift", "2"));
        loop.setDaemon(true);
        loop.start();
        while (loop.isAlive() && main.execute("status") != 0) {
            loop.join(200);
        }
        List.of("routes", "reload", "doctor").forEach(main::execute);
        main.execute("station", "mesh0", "10.0.0.2", "bitrate=54M", "signal=-70");
        try (SocketChannel http = SocketChannel.open(Config.DEFAULT_METRICS)) {
            http.write(ByteBuffer.wrap("GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8)));
            Channels.newInputStream(http).readAllBytes();
        }
    }
}
