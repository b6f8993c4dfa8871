package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.daemon.Shell;

class RouteProtocolsTest {
    private static final Set<Integer> REFUSED = Set.of(1, 2, 3, 4, 9, 11, 12, 16, 18, 42, 186, 187, 188, 189, 192);

    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("starmesh.toml"), text);
    }

    @ParameterizedTest
    @CsvSource({
        "1, redirect",
        "2, kernel",
        "3, boot",
        "4, static",
        "8, gated",
        "9, ra",
        "10, mrt",
        "11, zebra",
        "12, bird",
        "13, dnrouted",
        "14, xorp",
        "15, ntk",
        "16, dhcp",
        "17, mrouted",
        "18, keepalived",
        "42, babel",
        "84, ovn",
        "99, openr",
        "186, bgp",
        "187, isis",
        "188, ospf",
        "189, rip",
        "190, ripng",
        "191, nhrp",
        "192, eigrp",
        "193, ldp",
        "194, sharp",
        "195, pbr",
        "196, frr-static",
        "197, openfabric"
    })
    void anAssignedNumberCanBeRedistributedButIsNotTakenInSilence(int number, String owner) throws Exception {
        Shell check = Shell.run("check-config", file("kernel.protocol = " + number));
        assertThat(check.status()).isEqualTo(REFUSED.contains(number) ? 1 : 0);
        assertThat(check.all()).contains(":1:19: protocol " + number + " marks the routes of " + owner + ",");

        Path redistributing = file("[[redistribute]]\nprefix = '::/0'\nprotocol = '" + owner + "'");
        assertThat(Shell.source(redistributing, "mesh0").load().config().redistribute())
                .map(RedistributionRule::protocol)
                .containsExactly(OptionalInt.of(number));
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 19, 143, 185, 200, 255})
    void aFreeNumberIsAccepted(int number) throws Exception {
        assertThat(Shell.source(file("kernel.protocol = " + number), "mesh0")
                        .load()
                        .config()
                        .kernel()
                        .protocol())
                .isEqualTo(number);
    }
}
