package org.starmesh.daemon.diagnosis;

import java.util.Optional;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.wifi.RadioInterface;
import org.starmesh.kernel.wifi.RadioInterface.InterfaceType;
import org.starmesh.kernel.wifi.RadioUse;
import org.starmesh.text.Names;

/** Finds a mesh interface whose radio has joined no cell, and a P2P device that keeps it from joining one. */
final class RadioCheck {
    interface Radios {
        Optional<RadioUse> useOf(NetDevice device) throws KernelException;
    }

    private RadioCheck() {}

    /** A radio has a carrier while it is in a cell. One that has is not asked, since its firmware may be slow. */
    static void examine(NetDevice device, Radios radios, Report report) throws KernelException {
        if (device.isEthernet() && !device.isRunning()) {
            radios.useOf(device).ifPresent(use -> judge(device, use, report));
        }
    }

    private static void judge(NetDevice device, RadioUse use, Report report) {
        String name = device.name();
        String unit = Names.shellWord("starmesh-radio@" + name);
        Optional<String> reason = whyInNoCell(device, use.own());
        if (reason.isEmpty()) {
            return;
        }
        report.add(
                Report.Severity.PROBLEM,
                new Finding(
                        Finding.Check.NO_CELL,
                        name + " has joined no cell: " + reason.get(),
                        "check rfkill and the Wi-Fi country, and join a network; with systemd, describe it in"
                                + " /etc/starmesh/radio-" + name + ".conf, run 'systemctl enable --now " + unit
                                + "', and see that unit's log"));
        boolean isMeshPoint = use.own().type() == InterfaceType.MESH_POINT;
        boolean forbids = !use.typesBesideP2p().contains(isMeshPoint ? InterfaceType.MESH_POINT : InterfaceType.IBSS);
        String mode = isMeshPoint ? "802.11s" : "IBSS mode";
        for (RadioInterface p2p : use.p2pDevices()) {
            String effect = forbids
                    ? "whose driver refuses " + mode + " as busy while one exists"
                    : "so wpa_supplicant may be holding it; this driver allows " + mode + " beside one";
            report.add(
                    forbids ? Report.Severity.PROBLEM : Report.Severity.NOTE,
                    new Finding(
                            Finding.Check.P2P_DEVICE,
                            "a P2P device shares the radio of " + name + ", " + effect,
                            "keep NetworkManager and wpa_supplicant off " + name + ", as " + unit
                                    + " does; if the device stays, run: iw wdev 0x" + Long.toHexString(p2p.id())
                                    + " del"));
        }
    }

    /** Empty for an access point and the like, and for a station that has associated and is still authenticating. */
    private static Optional<String> whyInNoCell(NetDevice device, RadioInterface radio) {
        String down = device.isUp() ? "" : "it is down, and ";
        return switch (radio.type()) {
            case IBSS ->
                Optional.of(
                        radio.hasNetworkName()
                                ? "it is in IBSS mode, and has neither found nor founded its network yet"
                                : down + "it is in IBSS mode with no network to join");
            case MESH_POINT -> Optional.of(down + "it is an 802.11s mesh point with no mesh");
            case STATION ->
                radio.hasNetworkName()
                        ? Optional.empty()
                        : Optional.of(down + "it is in managed mode with no access point");
            case P2P_DEVICE, OTHER -> Optional.empty();
        };
    }
}
