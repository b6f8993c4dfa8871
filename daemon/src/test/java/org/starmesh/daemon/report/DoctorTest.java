package org.starmesh.daemon.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.Counters;
import org.starmesh.core.DropReason;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterStatus;
import org.starmesh.daemon.Accounts;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.KeyFile;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.web.Metrics;
import org.starmesh.text.Names;

class DoctorTest {
    private static final NeighborStatus GOOD = Examples.goodLink(Examples.SECOND);

    private static Doctor doctor() {
        return new Doctor(new Config.Builder().build(), List.of());
    }

    private static Snapshot troubled(boolean duplicateId, long refused, Mismatch... mismatches) {
        Snapshot base = Examples.running(GOOD);
        Counters counters = new Counters(
                Map.of(), Map.of(), Map.of(DropReason.LIMIT, refused), Map.of(), Map.of(), Map.of(), 0, 0, 0);
        RouterStatus router = new RouterStatus(
                Examples.id(1), List.of(), List.of(GOOD), 1, duplicateId, List.of(mismatches), counters);
        return new Snapshot(
                base.mode(), 1, base.interfaces(), base.faults(), Optional.of(router), List.of(), base.topology());
    }

    private static List<Check> problemsOf(Snapshot snapshot) {
        return doctor().examine(snapshot).diagnosis().problems().stream()
                .map(Finding::check)
                .toList();
    }

    private static InterfaceStatus interfaceIn(String name, InterfaceStatus.State state) {
        return new InterfaceStatus(name, state, Optional.empty(), List.of(), Optional.empty());
    }

    @Test
    void aHealthyNodeHasNoProblem() {
        assertThat(Reply.of(
                        doctor().examine(Examples.running(GOOD, Examples.deadLink()))
                                .diagnosis(),
                        false))
                .isEqualTo(new Reply(true, "no problem found\n"));
    }

    @Test
    void theRoutersTroublesAreFound() {
        assertThat(problemsOf(Examples.running(Examples.deadLink()))).containsExactly(Check.NO_NEIGHBORS);
        assertThat(problemsOf(troubled(true, 0))).containsExactly(Check.DUPLICATE_ID);
        assertThat(problemsOf(troubled(false, 3))).containsExactly(Check.LIMIT);
    }

    @Test
    void everyMismatchShowsInDoctorStatusMetricsAndTheManual() throws IOException {
        String manual = Files.readString(Path.of("../docs/running/diagnosis.md"));
        for (Mismatch.Kind kind : Mismatch.Kind.values()) {
            Snapshot snapshot = troubled(false, 0, new Mismatch(Examples.peer("mesh0", 5), kind, 100));
            Reply reply = Reply.of(doctor().examine(snapshot).diagnosis(), false);
            assertThat(reply.ok()).isFalse();
            assertThat(reply.text()).contains("10.0.0.5 on mesh0 " + kind.finding(), kind.remedy());
            assertThat(StatusReport.STATUS.render(snapshot, Format.TEXT)).contains(kind.finding());
            assertThat(StatusReport.STATUS.render(snapshot, Format.JSON))
                    .contains("\"kind\":\"" + Names.of(kind) + "\"");
            assertThat(Metrics.render(snapshot)).contains("starmesh_mismatches{kind=\"" + Names.of(kind) + "\"} 1.0");
            assertThat(manual).contains("`" + Names.of(kind) + "`");
        }
        String ofWholeMesh = Files.readString(Path.of("../docs/running/whole-mesh.md"));
        for (Check check : Check.values()) {
            assertThat(manual + ofWholeMesh).contains("`" + Names.of(check) + "`");
        }
    }

    @Test
    void aPeerThatHasSinceBecomeANeighborIsNoLongerAProblem() {
        assertThat(problemsOf(troubled(false, 0, new Mismatch(Examples.SECOND, Mismatch.Kind.MODE, 9000))))
                .isEmpty();
    }

    private String remedyForATunnelWithOnly(String address) {
        InterfaceStatus tunnel = new InterfaceStatus(
                "wg0",
                InterfaceStatus.State.NO_ADDRESS,
                Optional.empty(),
                List.of(AddressValues.literal(address).orElseThrow()),
                Optional.empty());
        KernelStatus kernel = new KernelStatus(List.of(), List.of(tunnel), List.of(), List.of(), List.of());
        return doctor().examine(kernel, true).diagnosis().problems().get(0).remedy();
    }

    @Test
    void eachEndOfATunnelWithOnlyIpv6IsGivenItsOwnLinkLocalAddress() {
        assertThat(remedyForATunnelWithOnly("fd00:1::1"))
                .matches("run: ip address add fe80::[0-9a-f:]+/64 dev wg0")
                .isNotEqualTo(remedyForATunnelWithOnly("fd00:2::1"));
    }

    @Test
    void theKernelsFaultsComeWithTheirCommands() {
        KernelStatus kernel = new KernelStatus(
                List.of(new KernelStatus.WrongSysctl("net.ipv4.conf.all.rp_filter", "0", "1", "hellos are dropped")),
                List.of(
                        interfaceIn("mesh0", InterfaceStatus.State.UP),
                        interfaceIn("a;b", InterfaceStatus.State.NO_ADDRESS),
                        interfaceIn("wg*", InterfaceStatus.State.MISSING)),
                List.of("mesh0"),
                List.of(),
                List.of());
        Diagnosis diagnosis = doctor().examine(kernel, true).diagnosis();
        assertThat(diagnosis.problems())
                .map(Finding::remedy)
                .containsExactly(
                        "run: ip address add ADDRESS/32 dev 'a;b'",
                        "run: sysctl -w net.ipv4.conf.all.rp_filter=0",
                        "run: iw dev mesh0 set mesh_param mesh_fwding 0");
        assertThat(diagnosis.notes()).map(Finding::problem).containsExactly("no interface matches wg*");
    }

    @Test
    @ExtendWith(Isolated.class)
    void withoutADaemonItStillChecksTheFilesAndTheKernel(@TempDir Path folder) throws Exception {
        Accounts.withoutService();
        Host.addInterface("port0", "10.0.0.1/32");
        Host.ip("link add br0 type bridge", "link set port0 master br0");
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("keys"), KeyFile.generate()),
                PosixFilePermissions.fromString("rw-r--r--"));
        Path file = Files.writeString(
                folder.resolve("config"),
                "socket = \"socket\"\n[security]\nkey_file = \"keys\"\naccept_unsigned = true");

        Shell doctor = Shell.run("doctor", "port0", "absent0", "--config", file);
        assertThat(doctor.status()).isOne();
        assertThat(doctor.out())
                .contains("no daemon", "chmod 600", "accept_unsigned", "bridge br0", "absent0 is missing")
                .endsWith("5 problems found\n");

        Files.writeString(file, "socket = \"socket\"\nprot = 1");
        assertThat(Shell.run("doctor", "absent0", "--json", "--config", file).out())
                .startsWith("{\"healthy\":false,\"findings\":[{\"severity\":\"problem\",\"check\":\"daemon\"")
                .contains("did you mean 'port'", "absent0 is missing");
    }
}
