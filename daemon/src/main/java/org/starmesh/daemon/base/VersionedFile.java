package org.starmesh.daemon.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A small text file whose first line names its format and version. It is replaced whole or not at all. */
public record VersionedFile(Path path, Format format) {
    private static final int MAX_BYTES = 1 << 18;

    public record Format(String name, int version) {}

    /** The worst event that the contents must survive. Surviving a power cut means waiting for the disk. */
    public enum Survives {
        CRASH,
        POWER_CUT
    }

    /** The file comes from a later release. It must be left as it is, in case that release runs again. */
    public static final class TooNew extends IOException {
        TooNew(String version) {
            super("it has version " + version + ", from a newer starmesh");
        }
    }

    /** Returns the lines after the header, without blank ones. A byte order mark, UTF-16 and CRLF are accepted. */
    public List<String> read() throws IOException {
        if (!Files.readAttributes(path, BasicFileAttributes.class).isRegularFile()) {
            throw new IOException("it is not a file");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_BYTES);
        }
        boolean hasUtf16Mark = bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe;
        List<String> lines = new String(bytes, hasUtf16Mark ? StandardCharsets.UTF_16 : UTF_8)
                .replace("\ufeff", "")
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        Matcher header = Pattern.compile(format.name() + "\\s+(\\d{1,9})", Pattern.CASE_INSENSITIVE)
                .matcher(lines.isEmpty() ? "" : lines.get(0));
        if (header.matches() && Integer.parseInt(header.group(1)) > format.version()) {
            throw new TooNew(header.group(1));
        }
        if (!header.matches() || bytes.length == MAX_BYTES) {
            throw new IOException("it is damaged");
        }
        return lines.subList(1, lines.size());
    }

    public void write(List<String> lines, Survives survives) throws IOException {
        String text = format.name() + " " + format.version() + "\n" + String.join("\n", lines) + "\n";
        Path draft = path.resolveSibling(path.getFileName() + ".new");
        Files.deleteIfExists(draft);
        try (FileChannel out = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(UTF_8));
            while (bytes.hasRemaining()) {
                out.write(bytes);
            }
            if (survives == Survives.POWER_CUT) {
                out.force(true);
            }
        }
        Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
        if (survives == Survives.POWER_CUT) {
            // A rename is a change of the folder. Until that is on disk too, a power cut brings the old file back.
            try (FileChannel folder = FileChannel.open(path.toAbsolutePath().getParent())) {
                folder.force(true);
            }
        }
    }
}
