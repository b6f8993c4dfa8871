package org.starmesh.kernel.sys;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** One setting under /proc/sys. Its name is kept in parts, since an interface's name may hold dots. */
public record Sysctl(List<String> parts) {
    public Sysctl {
        parts = List.copyOf(parts);
        for (String part : parts) {
            if (part.isEmpty() || part.equals(".") || part.equals("..") || part.contains("/")) {
                throw new IllegalArgumentException("\"" + part + "\" cannot be part of a sysctl's name");
            }
        }
    }

    /** Such as {@code of("net", "ipv4", "conf", "eth0.7", "rp_filter")}. */
    public static Sysctl of(String... parts) {
        return new Sysctl(List.of(parts));
    }

    /** Throws {@link java.nio.file.NoSuchFileException} if there is no such setting, or no such interface. */
    public String read() throws IOException {
        // A number reads as empty from any offset but 0, so the first read has to take all of it.
        try (InputStream in = Files.newInputStream(path())) {
            byte[] value = new byte[4096];
            return new String(value, 0, Math.max(0, in.read(value)), StandardCharsets.UTF_8).strip();
        }
    }

    public void write(String value) throws IOException {
        Files.writeString(path(), value + "\n", StandardOpenOption.WRITE);
    }

    private Path path() {
        return Path.of("/proc/sys", parts.toArray(String[]::new));
    }

    /** As sysctl(8) spells it. */
    @Override
    public String toString() {
        return String.join(
                ".", parts.stream().map(part -> part.replace('.', '/')).toList());
    }
}
