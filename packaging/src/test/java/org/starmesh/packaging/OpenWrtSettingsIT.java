package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** From /etc/config/starmesh to the real command. */
class OpenWrtSettingsIT {
    /** The translation on one line, without its comments. */
    private static String translation(OpenWrtRoot root) throws Exception {
        List<String> lines = root.sh("/usr/lib/starmesh/openwrt/translate")
                .lines()
                .map(line -> line.replaceFirst(" # uci .*", "").replace('"', '\''))
                .toList();
        return String.join("; ", lines);
    }

    @Test
    void everyOptionReachesTheDaemonWithNetworksAsDevices() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            root.sh("cd /tmp/networks; echo wg0 >vpn; echo eth1 >wan; echo eth1 >wan6; touch roof");
            root.write("/etc/starmesh/keys", "5a".repeat(32));
            root.configure("""
                    config interface
                        list network vpn
                        list network roof
                        option type tunnel
                        option cost 40
                        option cost_factor 1.5
                        option speed '20 Mbit/s'
                        option measure_speed off
                        option hello_interval 5s
                        option peers '10.0.0.2 10.0.0.3'
                    config interface spare
                        option network mesh
                        option enabled 0
                    config uplink
                        option network 'wan wan6'
                        option cost 2000
                        option table main
                        list check 192.0.2.1
                        list check 2001:db8::1
                    config starmesh main
                        option mode best
                        option router_id 10.0.0.1
                        option port 7000
                        option metrics off
                        option log_level info,link=debug
                        list announce '10.1.0.0/24 cost 5'
                        list announce 10.2.0.0/24
                        list anycast 10.53.0.53
                        list mesh_prefixes 10.0.0.0/8
                        option allow '0.0.0.0/0 exact'
                        list deny 10.9.0.0/16
                        option key_file keys
                        option accept_unsigned 1
                        option name 'Old Mill'
                        option position '51.3, 12.4'
                        option answer_surveys 0
                    """);
            assertThat(translation(root))
                    .startsWith("mode = 'best'; router_id = '10.0.0.1'; port = '7000'; metrics = 'off';")
                    .contains(
                            "announce = ['10.1.0.0/24 cost 5', '10.2.0.0/24', ]",
                            "filter.allow = ['0.0.0.0/0 exact', ]; filter.deny = ['10.9.0.0/16', ]",
                            "security.accept_unsigned = true",
                            "name = 'Old Mill'; position = '51.3, 12.4'; answer_surveys = false",
                            "name = 'wg0'; type = 'tunnel'; cost = '40'",
                            "measure_speed = false; hello_interval = '5s'; peers = ['10.0.0.2', '10.0.0.3', ]")
                    .containsOnlyOnce("'0.0.0.0/0 exact'; interface = 'eth1'; cost = '2000'; table = 'main';"
                            + " check = ['192.0.2.1', ]")
                    .endsWith("'::/0 exact'; interface = 'eth1'; cost = '2000'; table = 'main';"
                            + " check = ['2001:db8::1', ]");
            assertThat(root.sh("starmesh check-config")).endsWith("is valid: on wg0, (roof), 1 key");
        }
    }

    @Test
    void theShippedFileIsValidWithEveryExampleInUse() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            root.write("/etc/starmesh/keys", "5a".repeat(32));
            assertThat(root.sh("sed -i 's/^#\\([^ ]\\)/\\1/' /etc/config/starmesh; starmesh check-config"))
                    .contains("uci starmesh.wan.network: /etc/config/network has no interface 'wan'")
                    .endsWith("is valid: on mesh0, 1 key");
        }
    }

    @Test
    void eachMistakeIsNamedOnceByItsOptionOrItsLineAndNoValueBecomesCode() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            root.write("/etc/starmesh/starmesh.toml", "\ufeff# Saved on Windows\r\nprot = 1\r\n");
            root.configure("""
                    config starmesh main
                        option enabled maybe
                        option moed dst
                        option mode 'star" # \\'
                        option port '$(touch /tmp/ran) `touch /tmp/ran` *'
                        option metrics 'off"
                    socket = "/tmp/elsewhere'
                    config starmesh again
                    config interface
                        option network 'mesh other'
                        option cost cheap
                    config interface
                        option network wlan0.1
                    config uplink wan
                        option network mesh
                        option family 4
                    config gateway old
                    """);
            String said = root.attempt("starmesh check-config");
            assertThat(said)
                    .contains(
                            "/etc/starmesh/starmesh.toml:2:1: unknown key 'prot'",
                            "uci starmesh.main.enabled: this is neither on nor off",
                            "uci starmesh.main.moed: unknown option",
                            "'star\" # \\'",
                            "uci starmesh.main.port: '$(touch /tmp/ran) `touch /tmp/ran` *' is not",
                            "uci starmesh.main.metrics: this holds a line break",
                            "uci starmesh.again: this is a second section",
                            "uci starmesh.@interface[1].network: this is not the name of an interface",
                            "uci starmesh.wan.family: this is not a family",
                            "uci starmesh.old: unknown type of section",
                            "has 11 mistakes")
                    .containsOnlyOnce("uci starmesh.@interface[0].cost: 'cheap' is not a cost")
                    .endsWith("status 1");
            assertThat(root.sh("ls /tmp")).doesNotContain("ran");
        }
    }

    @Test
    void aFileThatUciCannotReadOrOfALaterVersionIsOneMistake() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            root.configure("\ufeffconfig starmesh main\n");
            assertThat(translation(root)).startsWith("#error ").endsWith("byte-order mark, which uci cannot read");
            root.configure("config starmesh 'main\n");
            assertThat(translation(root))
                    .isEqualTo("#error cannot read /etc/config/starmesh: Parse error at line 1; mend that line");
            root.configure("config starmesh main\noption version 2\noption novelty 1\n");
            assertThat(translation(root))
                    .startsWith("#error this starmesh reads only version 1")
                    .doesNotContain("unknown");
        }
    }

    /** The init script relies on the daemon's lock file, and on its words for a setting that needs a restart. */
    @Test
    void theRealDaemonFollowsANetworkAndIsRestartedOnlyWhenASettingNeedsIt() throws Exception {
        try (OpenWrtRoot root = new OpenWrtRoot()) {
            String uci = "config interface\noption network late\nconfig starmesh main\n";
            root.configure(uci);
            root.sh("touch /tmp/networks/late; init start; echo mesh7 >/tmp/networks/late; init rescan");
            String pid = root.sh("cat /var/run/starmesh/daemon.pid");
            root.sh("echo mesh8 >/tmp/networks/late; init rescan");
            Host.eventually(
                    () -> assertThat(root.sh("cat /tmp/log")).contains("daemon.info starmesh: reloaded", "mesh8"));
            assertThat(root.sh("cat /var/run/starmesh/daemon.pid")).isEqualTo(pid);

            root.configure(uci + "option mode best\n");
            assertThat(root.sh("init reload")).endsWith("restarting to change mode");
            assertThat(root.sh("cat /var/run/starmesh/daemon.pid")).isNotEqualTo(pid);
            assertThat(root.sh("cat /tmp/log")).contains("the routes stay for the next run");
        }
    }
}
