package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs starmesh-radio against the script stand-in-pi. The guest test "tutorial" runs it on Linux's 802.11 stack. */
class RadioJoinTest {
    private static final String IBSS = "version = 1\nmode = ibss\nname = Our mesh\nfrequency = 2412\n";
    private static final String INSTRUCTIONS = "NetworkManager/conf.d/starmesh-radio-wlan0.conf";

    private final List<Process> started = new ArrayList<>();

    @TempDir
    Path pi;

    @BeforeEach
    void bootAPiWhoseRadioNetworkManagerHolds() throws Exception {
        Path bin = Files.createDirectory(pi.resolve("bin"));
        for (String tool : List.of("iw", "ip", "nmcli", "systemctl", "busctl", "wpa_cli", "sleep")) {
            Files.copy(Host.CHECKOUT.resolve("packaging/src/test/resources/stand-in-pi"), bin.resolve(tool));
        }
        make("present", "up", "p2p", "network-manager", "news", "calls", "received");
        Files.writeString(pi.resolve("mode"), "managed");
    }

    @AfterEach
    void stop() {
        for (Process process : started) {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().onExit().join();
            children.forEach(ProcessHandle::destroyForcibly);
        }
        assertThat(pi.resolve("unknown-calls")).doesNotExist();
    }

    @Test
    void itTakesTheRadioJoinsAndGivesItBack() throws Exception {
        Process unit = join(IBSS + "address = 10.77.0.2 fd77::2\ndns = 192.168.1.1 fd00::1\ncountry = de");

        awaitLog("wlan0 has joined Our mesh on 2412 MHz, cell 6e:01:02:03:04:05");
        assertThat(read("name")).isEqualTo("Our mesh");
        assertThat(read("addresses")).isEqualTo("10.77.0.2\nfd77::2\n");
        assertThat(read(INSTRUCTIONS)).contains("interface-name:=wlan0\nmanaged=0", "servers=192.168.1.1,fd00::1");
        assertThat(read("calls")).containsSubsequence("iw reg set DE", "power_save off", "ibss join");
        assertThat(read("log")).hasLineCount(1);

        unit.destroy();
        statusOf(unit);
        assertThat(statusOf(start("leave", "wlan0"))).isZero();
        assertThat(read("mode")).isEqualTo("managed\n");
        assertThat(pi.resolve("addresses")).doesNotExist();
        assertThat(pi.resolve(INSTRUCTIONS)).doesNotExist();
        assertThat(read("calls")).endsWith("nmcli device set wlan0 managed yes\n");
    }

    @Test
    void aP2pDeviceThatWasLeftBehindIsDeletedButNotAnotherRadios() throws Exception {
        make("orphan");
        join(IBSS);

        awaitLog("has joined");
        assertThat(read("log")).contains("resource busy (-16)", "deleted the P2P device 0x2,");
        assertThat(read("calls")).doesNotContain("0x100000002");
    }

    @Test
    void theSharedSupplicantOnlyLosesTheInterface() throws Exception {
        remove("network-manager");
        make("supplicant-on-bus");
        join(IBSS);

        awaitLog("has joined");
        assertThat(read("calls")).contains("RemoveInterface").doesNotContain("terminate", "nmcli", " del");
    }

    @Test
    void theInterfacesOwnSupplicantIsEnded() throws Exception {
        remove("network-manager");
        make("own-supplicant");
        join(IBSS);

        awaitLog("has joined");
        assertThat(pi.resolve("own-supplicant")).doesNotExist();
    }

    @Test
    void aRadioThatHearsNobodyInItsCellSearchesAgain() throws Exception {
        make("alone");
        join(IBSS);

        Host.eventually(() -> assertThat(read("calls")).containsSubsequence("ibss join", "ibss leave", "ibss join"));
    }

    @Test
    void anIgnoredBssidIsPointedOut() throws Exception {
        join(IBSS + "bssid = 02:12:34:56:78:9a");

        awaitLog("the driver of wlan0 ignores bssid");
        assertThat(read("calls")).contains("fixed-freq 02:12:34:56:78:9a\n");
    }

    @Test
    void aMeshPointNeitherForwardsNorLearns() throws Exception {
        make("has-802.11s");
        join(IBSS.replace("ibss", "802.11s"));

        awaitLog("has joined");
        assertThat(read("calls")).contains("mesh join Our mesh freq 2412 NOHT mesh_fwding=0 mesh_nolearn=1\n");
    }

    @Test
    void aModeThatTheChipLacksLeavesItsWifiAsItWas() throws Exception {
        assertThat(statusOf(join(IBSS.replace("ibss", "802.11s")))).isEqualTo(2);
        assertThat(read("log")).startsWith("radio.conf:2: the driver of wlan0 has no 802.11s mode");

        assertThat(statusOf(start("leave", "wlan0"))).isZero();
        assertThat(read("calls")).doesNotContain(" set ", "flush", "nmcli");
    }

    @Test
    void aChannelThatIsRefusedIsNotTriedForEver() throws Exception {
        assertThat(statusOf(join(IBSS.replace("2412", "2484")))).isEqualTo(2);
        assertThat(read("log")).contains("radio.conf:4: wlan0 refuses 2484 MHz");
    }

    @Test
    void aRadioThatIsLateBlockedOrReplacedJoinsWhenItCan() throws Exception {
        remove("present", "up");
        join(IBSS);
        awaitLog("waiting for wlan0 to appear");
        assertThat(pi.resolve(INSTRUCTIONS)).exists();

        make("blocked", "present");
        announceChange();
        awaitLog("blocked by rfkill");
        remove("blocked");
        awaitLog("has joined");

        remove("present", "up", "joined");
        announceChange();
        awaitLog("has left", "waiting for wlan0");
        Files.writeString(pi.resolve("mode"), "managed");
        make("p2p", "present");
        announceChange();
        awaitLog("has left", "has joined");
        assertThat(read("log").lines().filter(line -> line.contains("rfkill"))).hasSize(1);
        assertThat(read("calls")).doesNotContain("ibss leave");
    }

    private Process join(String settings) throws IOException {
        Files.writeString(pi.resolve("radio.conf"), settings);
        return start("join", "wlan0", "radio.conf");
    }

    private Process start(String... arguments) throws IOException {
        List<String> words = new ArrayList<>(List.of(arguments));
        words.add(0, Host.CHECKOUT + "/systemd/radio/starmesh-radio");
        ProcessBuilder builder = Host.command(words)
                .directory(pi.toFile())
                .redirectOutput(pi.resolve("log").toFile());
        builder.environment().merge("PATH", pi.resolve("bin").toString(), (path, bin) -> bin + ":" + path);
        builder.environment().put("STARMESH_RADIO_RUN", pi.toString());
        builder.environment().keySet().removeAll(List.of("NOTIFY_SOCKET", "JOURNAL_STREAM"));
        Process process = builder.start();
        started.add(process);
        return process;
    }

    private static int statusOf(Process process) throws InterruptedException {
        assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("it ends").isTrue();
        return process.exitValue();
    }

    private void awaitLog(String... inOrder) throws Exception {
        Host.eventually(() -> assertThat(read("log")).containsSubsequence(inOrder));
    }

    private void announceChange() throws IOException {
        Files.writeString(pi.resolve("news"), "3: wlan0: <BROADCAST,MULTICAST> mtu 1500\n", StandardOpenOption.APPEND);
    }

    private String read(String fact) throws IOException {
        return Files.readString(pi.resolve(fact));
    }

    private void make(String... facts) throws IOException {
        for (String fact : facts) {
            Files.createFile(pi.resolve(fact));
        }
    }

    private void remove(String... facts) throws IOException {
        for (String fact : facts) {
            Files.delete(pi.resolve(fact));
        }
    }
}
