package org.starmesh.lab.wifi;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Prerequisites.Tool;

/** The C++ program behind {@link WifiAir}, compiled on first use and kept in the user's cache. */
final class WifiProgram {
    private static final String SOURCE = "wifi-air.cc";
    private static final String HEADER = "stations.h";
    private static final Duration COMPILE_LIMIT = Duration.ofMinutes(5);

    /** ns-3's headers lie under /usr/include, so they are system headers, and the warnings apply only to our code. */
    private static final List<String> OPTIONS = List.of(
            "-O2",
            "-std=c++20",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-lns3-wifi",
            "-lns3-propagation",
            "-lns3-mobility",
            "-lns3-network",
            "-lns3-core");

    private WifiProgram() {}

    /**
     * Returns the program's path. The compiler runs in the namespace, so that its subprocesses are killed with the lab.
     */
    static Path compiled(Namespace namespace) {
        Prerequisites.require(Tool.GXX, Tool.NS3);
        try {
            // The header's modification time identifies the installed ns-3. After an upgrade, an old program would not
            // find its libraries.
            String origin = text(SOURCE) + text(HEADER) + OPTIONS + Files.getLastModifiedTime(Tool.NS3.path());
            Path program =
                    cache().resolve("wifi-air-" + UUID.nameUUIDFromBytes(origin.getBytes(StandardCharsets.UTF_8)));
            if (!Files.exists(program)) {
                Files.createDirectories(cache());
                // Another lab may be compiling too, so the program must appear atomically.
                Path draft = cache().resolve(namespace.name() + ".draft");
                Files.copy(compile(namespace), draft, StandardCopyOption.COPY_ATTRIBUTES);
                Files.move(draft, program, StandardCopyOption.ATOMIC_MOVE);
            }
            return program;
        } catch (IOException e) {
            throw new LabException("cannot keep the 802.11 model in " + cache(), e);
        }
    }

    private static String text(String file) throws IOException {
        try (InputStream resource = Objects.requireNonNull(WifiProgram.class.getResourceAsStream(file))) {
            return new String(resource.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static Path compile(Namespace namespace) throws IOException {
        Path folder = namespace.lab().folder();
        Path program = folder.resolve("wifi-air");
        LabFiles.write(folder.resolve(SOURCE), text(SOURCE));
        LabFiles.write(folder.resolve(HEADER), text(HEADER));
        List<String> command = new ArrayList<>(
                List.of("env", "TMPDIR=" + folder, "g++", folder.resolve(SOURCE).toString(), "-o", program.toString()));
        command.addAll(OPTIONS);
        ChildProcess compiler = namespace.start(command);
        if (compiler.awaitExit(COMPILE_LIMIT) != 0) {
            String first = compiler.err()
                    .lines()
                    .filter(line -> line.contains("error:") || line.contains("ld:"))
                    .findFirst()
                    .orElseThrow(compiler::failure);
            throw new LabException("cannot compile the 802.11 model, which is written for ns-3.37: " + first);
        }
        return program;
    }

    private static Path cache() {
        String chosen = Objects.requireNonNullElse(System.getenv("XDG_CACHE_HOME"), "");
        return (chosen.isEmpty() ? Path.of(System.getProperty("user.home"), ".cache") : Path.of(chosen))
                .resolve("starmesh")
                .toAbsolutePath();
    }
}
