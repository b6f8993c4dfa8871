package org.starmesh.lab.machine;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** File operations that are safe while daemons, or other labs, use the same files. */
public final class LabFiles {
    private LabFiles() {}

    /** Replaces a file atomically, so a daemon never reads half of it. Only its owner can read the new file. */
    public static void write(Path file, String text) {
        try {
            Path draft = Files.createTempFile(file.resolveSibling("."), "draft", "");
            Files.move(Files.writeString(draft, text), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new LabException("cannot write " + file, e);
        }
    }

    /** A folder that does not exist counts as empty. */
    public static List<Path> list(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw new LabException("cannot list " + folder, e);
        }
    }

    /** Succeeds even if another lab deletes the same tree at the same time. */
    public static void deleteTree(Path path) throws IOException {
        if (Files.isDirectory(path) && !Files.isSymbolicLink(path)) {
            for (Path entry : list(path)) {
                deleteTree(entry);
            }
        }
        Files.deleteIfExists(path);
    }
}
