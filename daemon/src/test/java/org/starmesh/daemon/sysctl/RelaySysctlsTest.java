package org.starmesh.daemon.sysctl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.text.Log;

@ExtendWith(Isolated.class)
class RelaySysctlsTest {
    @TempDir
    Path folder;

    private final List<String> lines = new ArrayList<>();

    private RelaySysctls start(String... interfaces) {
        Log log = new Log(lines::add);
        RelaySysctls sysctls = new RelaySysctls(SysctlJournal.open(folder.resolve("journal"), log), log);
        sysctls.meet(new SysctlNeeds(Set.of(interfaces), Set.of(), Set.of(), false));
        return sysctls;
    }

    /** A host that forwards nothing and filters strictly, through "all" alone. Returns all of its settings. */
    private static String hardenedHost() throws Exception {
        for (String name : List.of("mesh0", "mesh.1", "uplink")) {
            Host.ip("link add " + name + " type veth");
        }
        Host.sh("""
                cd /proc/sys/net/ipv4/conf
                for scope in *; do
                    echo 0 >$scope/forwarding; echo 0 >$scope/rp_filter
                    echo 1 >$scope/send_redirects; echo 1 >$scope/accept_redirects
                done
                echo 1 >all/rp_filter; echo 0 >all/accept_redirects
                """);
        return everySetting();
    }

    private static String everySetting() throws Exception {
        return Host.sh("grep -r . /proc/sys/net/ipv4/conf /proc/sys/net/ipv4/ip_forward");
    }

    private static String value(String scope, String name) throws IOException {
        return SysctlNeeds.ipv4(scope, name).read();
    }

    @Test
    void meshInterfacesRelayWhileOthersStayAsStrictAsTheyWere() throws Exception {
        String before = hardenedHost();
        RelaySysctls sysctls = start("mesh0", "mesh.1");
        for (String scope : List.of("mesh0", "mesh.1")) {
            assertThat(value(scope, "forwarding")).isEqualTo("1");
            assertThat(value(scope, "accept_redirects")).isEqualTo("0");
        }
        for (String scope : List.of("mesh0", "mesh.1", "all")) {
            assertThat(value(scope, "rp_filter")).isEqualTo("0");
            assertThat(value(scope, "send_redirects")).isEqualTo("0");
        }
        for (String scope : List.of("uplink", "default")) {
            assertThat(value(scope, "rp_filter")).isEqualTo("1");
            assertThat(value(scope, "forwarding")).isEqualTo("0");
        }
        sysctls.restoreAll();
        assertThat(everySetting()).isEqualTo(before);
        assertThat(folder).isEmptyDirectory();
        assertThat(lines).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"all, arp_ignore, 2", "all, arp_ignore, 8", "all, arp_filter, 1", "default, arp_ignore, 2"})
    void theMeshAnswersArpWhileOthersStayAsStrictAsTheyWere(String scope, String name, String strict) throws Exception {
        hardenedHost();
        SysctlNeeds.ipv4(scope, name).write(strict);
        String before = everySetting();
        assertThat(new SysctlNeeds(Set.of("mesh0"), Set.of(), Set.of(), false).unmet())
                .anyMatch(wrong -> wrong.name().endsWith(name));
        start("mesh0");
        assertThat(List.of(value("all", name), value("mesh0", name))).containsOnly("0");
        assertThat(List.of(value("uplink", name), value("default", name))).containsOnly(strict);
        start("mesh0").restoreAll();
        assertThat(everySetting()).isEqualTo(before);
    }

    @Test
    void anInterfaceThatLeavesTheMeshIsAsStrictAsTheOthersAgain() throws Exception {
        hardenedHost();
        SysctlNeeds.ipv4("all", "arp_ignore").write("2");
        start("mesh0", "mesh.1").keepOnly(new SysctlNeeds(Set.of("mesh0"), Set.of(), Set.of(), false));
        assertThat(value("mesh0", "arp_ignore")).isEqualTo("0");
        assertThat(List.of(value("mesh.1", "arp_ignore"), value("uplink", "arp_ignore")))
                .containsOnly("2");
        assertThat(value("mesh.1", "rp_filter")).isEqualTo("1");
    }

    @Test
    void answeringOnlyForOwnAddressesStaysUnlessAnAddressIsBorrowed() throws Exception {
        hardenedHost();
        SysctlNeeds.ipv4("all", "arp_ignore").write("1");
        RelaySysctls sysctls = start("mesh0");
        assertThat(value("all", "arp_ignore")).isEqualTo("1");
        Set<String> mesh = Set.of("mesh0");
        sysctls.meet(new SysctlNeeds(
                mesh, new SysctlNeeds.ArpUse(mesh, true), Set.of(), Set.of(), false, Optional.empty(), false));
        assertThat(value("all", "arp_ignore")).isEqualTo("0");
        assertThat(value("uplink", "arp_ignore")).isEqualTo("1");
    }

    @Test
    void theRunAfterAKilledOneRestoresTheOriginals() throws Exception {
        String before = hardenedHost();
        start("mesh0", "mesh.1");
        assertThat(everySetting()).isNotEqualTo(before);
        start("mesh0").restoreAll();
        assertThat(everySetting()).isEqualTo(before);
    }

    @Test
    void theFirstReleasesJournalIsContinued() throws Exception {
        hardenedHost();
        SysctlNeeds.ipv4("all", "arp_filter").write("1");
        String before = everySetting();
        SysctlNeeds.ipv4("mesh0", "forwarding").write("1");
        String kernel = Host.sh("echo $(cat /proc/sys/kernel/random/boot_id) $(readlink /proc/self/ns/net)")
                .strip();
        Files.writeString(folder.resolve("journal"), "starmesh-sysctls 2\n" + kernel + "\nipv4 mesh0 forwarding 0 1\n");
        start("mesh0").restoreAll();
        assertThat(everySetting()).isEqualTo(before);
        assertThat(lines).isEmpty();
    }

    @Test
    void aJournalFromAnEarlierBootIsIgnored() throws Exception {
        hardenedHost();
        SysctlNeeds.ipv4("mesh0", "forwarding").write("1");
        Files.writeString(folder.resolve("journal"), "starmesh-sysctls 1\nanother boot\nmesh0 forwarding 0 1\n");
        start("mesh0").restoreAll();
        assertThat(value("mesh0", "forwarding")).isEqualTo("1");
    }

    @Test
    void whatTheOperatorChangesMeanwhileStays() throws Exception {
        hardenedHost();
        RelaySysctls sysctls = start("mesh0");
        SysctlNeeds.ipv4("uplink", "rp_filter").write("2");
        Host.ip("link del mesh.1");
        sysctls.restoreAll();
        assertThat(value("uplink", "rp_filter")).isEqualTo("2");
        assertThat(lines).isEmpty();
    }

    @Test
    void aMeshInterfaceThatAppearsLaterIsFreedOfTheFilterThatItInherited() throws Exception {
        hardenedHost();
        RelaySysctls sysctls = start("mesh0");
        Host.addInterface("late", "10.0.0.1/32");
        sysctls.meet(new SysctlNeeds(Set.of("mesh0", "late"), Set.of(), Set.of(), false));
        assertThat(value("late", "rp_filter")).isEqualTo("0");
        sysctls.restoreAll();
        assertThat(value("late", "forwarding")).isEqualTo("0");
        assertThat(value("all", "rp_filter")).isEqualTo("1");
    }
}
