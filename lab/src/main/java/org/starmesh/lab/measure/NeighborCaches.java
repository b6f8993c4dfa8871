package org.starmesh.lab.measure;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.lab.machine.LabException;

/** The kernel's ARP and IPv6 neighbor tables. All namespaces share them, so a dense mesh can fill them. */
final class NeighborCaches {
    private static final Path STATISTICS = Path.of("/proc/net/stat");

    private NeighborCaches() {}

    /** How often the kernel has refused a new entry because a table was full. */
    static long overflows() {
        return Stream.of("arp_cache", "ndisc_cache")
                .mapToLong(table -> overflowsIn(STATISTICS.resolve(table)))
                .sum();
    }

    /** The file has a heading, and a row of hexadecimal counts for each processor. A container has no such file. */
    static long overflowsIn(Path file) {
        try {
            List<List<String>> rows = Files.readAllLines(file).stream()
                    .map(line -> List.of(line.strip().split(" +", -1)))
                    .toList();
            int column = rows.get(0).indexOf("table_fulls");
            return rows.stream()
                    .skip(1)
                    .mapToLong(row -> Long.parseLong(row.get(column), 16))
                    .sum();
        } catch (NoSuchFileException e) {
            return 0;
        } catch (IOException e) {
            throw new LabException("cannot read " + file, e);
        }
    }
}
