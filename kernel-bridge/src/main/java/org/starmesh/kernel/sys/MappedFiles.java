package org.starmesh.kernel.sys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.jna.Pointer;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Some of the files that this process has mapped into its memory. */
public final class MappedFiles {
    private static final int MADV_DONTNEED = 4;

    record Range(long start, long end) {}

    private final Predicate<String> paths;
    private @Nullable List<Range> ranges;

    /**
     * @param paths must choose only files that stay mapped as they are. If other memory took a file's place, {@link
     *     #release} would erase it.
     */
    public MappedFiles(Predicate<String> paths) {
        this.paths = paths;
    }

    /**
     * Takes the files' unchanged, read-only pages out of the resident set. They stay in the page cache until the kernel
     * needs the memory, and a page that is used again comes back by itself.
     */
    public void release() throws IOException {
        if (ranges == null) {
            try (BufferedReader smaps = Files.newBufferedReader(Path.of("/proc/self/smaps"), ISO_8859_1)) {
                ranges = unchangedRanges(smaps, paths);
            }
        }
        for (Range range : ranges) {
            Libc.check(
                    Libc.madvise(new Pointer(range.start()), new Pointer(range.end() - range.start()), MADV_DONTNEED),
                    "release mapped pages");
        }
    }

    /** A read-only mapping may hold changes that were made before it was protected. Those count as anonymous memory. */
    static List<Range> unchangedRanges(BufferedReader smaps, Predicate<String> paths) throws IOException {
        List<Range> ranges = new ArrayList<>();
        Range candidate = null;
        boolean isChanged = false;
        for (String line = smaps.readLine(); line != null; line = smaps.readLine()) {
            int space = line.indexOf(' ');
            if (line.charAt(space - 1) != ':') {
                int path = line.indexOf('/');
                boolean isWanted = line.charAt(space + 2) == '-' && path > 0 && paths.test(line.substring(path));
                candidate = isWanted ? rangeOf(line.substring(0, space)) : null;
                isChanged = false;
            } else if (candidate != null && (line.startsWith("Anonymous:") || line.startsWith("Swap:"))) {
                isChanged |= !line.endsWith(" 0 kB");
                if (line.startsWith("Swap:") && !isChanged) {
                    ranges.add(candidate);
                }
            }
        }
        return ranges;
    }

    private static Range rangeOf(String text) {
        int dash = text.indexOf('-');
        return new Range(
                Long.parseUnsignedLong(text.substring(0, dash), 16),
                Long.parseUnsignedLong(text.substring(dash + 1), 16));
    }
}
