package org.starmesh.daemon.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.status.KernelStatus.PartFindings;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.wifi.RadioInterface;
import org.starmesh.kernel.wifi.RadioInterface.InterfaceType;
import org.starmesh.kernel.wifi.RadioUse;

class RadioCheckTest {
    private static final int DOWN = 0;
    private static final int NO_CARRIER = 0x1;
    private static final int RUNNING = 0x41;
    private static final List<RadioInterface> P2P =
            List.of(new RadioInterface(0x100000002L, InterfaceType.P2P_DEVICE, false));
    private static final Set<InterfaceType> BRCMFMAC = Set.of(InterfaceType.STATION);
    private static final PartFindings NOTHING = new PartFindings(List.of(), List.of());

    private static PartFindings examine(int flags, RadioCheck.Radios radios) throws Exception {
        Optional<MacAddress> mac = Optional.of(new MacAddress(0x02_00_00_00_00_01L));
        Report report = new Report();
        RadioCheck.examine(
                new NetDevice(3, "wlan0", flags, 1500, Optional.empty(), 1, mac, OptionalInt.empty()), radios, report);
        return report.findings();
    }

    private static RadioCheck.Radios radio(
            InterfaceType type, boolean named, List<RadioInterface> p2p, Set<InterfaceType> besideP2p) {
        return _device -> Optional.of(new RadioUse(new RadioInterface(1, type, named), p2p, besideP2p));
    }

    @Test
    void aRadioWithACarrierIsNotEvenAsked() throws Exception {
        assertThat(examine(RUNNING, _device -> {
                    throw new AssertionError("asked");
                }))
                .isEqualTo(NOTHING);
    }

    @Test
    void aCableAnAccessPointAndAStationThatIsAuthenticatingAreNotBlamed() throws Exception {
        assertThat(examine(NO_CARRIER, _device -> Optional.empty())).isEqualTo(NOTHING);
        assertThat(examine(NO_CARRIER, radio(InterfaceType.OTHER, true, P2P, BRCMFMAC)))
                .isEqualTo(NOTHING);
        assertThat(examine(NO_CARRIER, radio(InterfaceType.STATION, true, P2P, BRCMFMAC)))
                .isEqualTo(NOTHING);
    }

    @ParameterizedTest
    @CsvSource({
        "IBSS, false, no network to join",
        "IBSS, true, neither found nor founded",
        "MESH_POINT, false, with no mesh",
        "STATION, false, with no access point"
    })
    void aRadioInNoCellIsAProblem(InterfaceType type, boolean named, String reason) throws Exception {
        assertThat(examine(NO_CARRIER, radio(type, named, List.of(), BRCMFMAC)).problems())
                .singleElement()
                .satisfies(found -> {
                    assertThat(found.check()).isEqualTo(Check.NO_CELL);
                    assertThat(found.problem()).contains(reason).doesNotContain("down");
                    assertThat(found.remedy()).contains("starmesh-radio@wlan0", "/etc/starmesh/radio-wlan0.conf");
                });
    }

    @Test
    void onAPiAP2pDeviceIsInTheWay() throws Exception {
        List<Finding> problems = examine(DOWN, radio(InterfaceType.STATION, false, P2P, BRCMFMAC))
                .problems();

        assertThat(problems).extracting(Finding::check).containsExactly(Check.NO_CELL, Check.P2P_DEVICE);
        assertThat(problems.get(0).problem()).contains("it is down");
        assertThat(problems.get(1).remedy()).endsWith("iw wdev 0x100000002 del");
    }

    @Test
    void whereTheDriverAllowsTheModeAP2pDeviceIsOnlyANote() throws Exception {
        PartFindings found =
                examine(NO_CARRIER, radio(InterfaceType.MESH_POINT, false, P2P, Set.of(InterfaceType.MESH_POINT)));

        assertThat(found.problems()).extracting(Finding::check).containsExactly(Check.NO_CELL);
        assertThat(found.notes()).extracting(Finding::check).containsExactly(Check.P2P_DEVICE);
    }
}
