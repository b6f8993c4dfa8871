package org.starmesh.kernel.sys;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MappedFilesTest {
    private static String residentOf(Path file) throws IOException {
        return Files.readAllLines(Path.of("/proc/self/smaps")).stream()
                .dropWhile(line -> !line.endsWith(file.toString()))
                .filter(line -> line.startsWith("Rss:"))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void releasedPagesLeaveTheResidentSetAndComeBackWhole(@TempDir Path folder) throws IOException {
        byte[] content = new byte[1 << 20];
        Arrays.fill(content, (byte) 7);
        Path file = Files.write(folder.toRealPath().resolve("a file"), content);
        try (FileChannel channel = FileChannel.open(file)) {
            MappedByteBuffer mapped = channel.map(FileChannel.MapMode.READ_ONLY, 0, content.length)
                    .load();
            assertThat(residentOf(file)).endsWith(" 1024 kB");

            new MappedFiles(file.toString()::equals).release();

            assertThat(residentOf(file)).endsWith(" 0 kB");
            byte[] again = new byte[content.length];
            mapped.get(again);
            assertThat(again).isEqualTo(content);
        }
    }

    @Test
    void mappingsThatAreWritableChangedOrSwappedAreLeftAlone() throws IOException {
        String smaps = """
                1000-2000 r-xp 00000000 fe:00 12 /lib/wanted
                Anonymous:             0 kB
                Swap:                  0 kB
                2000-3000 r--p 00001000 fe:00 12 /lib/wanted
                Anonymous:            40 kB
                Swap:                  0 kB
                3000-4000 r--p 00002000 fe:00 12 /lib/wanted
                Anonymous:             0 kB
                Swap:                 40 kB
                4000-5000 rw-p 00003000 fe:00 12 /lib/wanted
                Anonymous:             0 kB
                Swap:                  0 kB
                5000-6000 r--p 00000000 fe:00 13 /lib/other
                Anonymous:             0 kB
                Swap:                  0 kB
                6000-7000 r--p 00000000 00:00 0
                Anonymous:             0 kB
                Swap:                  0 kB
                """;

        assertThat(MappedFiles.unchangedRanges(new BufferedReader(new StringReader(smaps)), "/lib/wanted"::equals))
                .containsExactly(new MappedFiles.Range(0x1000, 0x2000));
    }
}
