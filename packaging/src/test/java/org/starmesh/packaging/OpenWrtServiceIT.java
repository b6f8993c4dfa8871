package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The init script, the supervisor and the maintainer scripts, around a stand-in for the daemon. */
class OpenWrtServiceIT {
    private static final String GOOD = "config starmesh main\nconfig interface\noption network mesh\n";
    private static final String BAD = GOOD + "option unheard_of 1\n";
    private static final String OFF = "config starmesh main\noption enabled '0'\n";
    private static final String UPGRADE =
            "export PKG_UPGRADE=1; /tmp/control/prerm upgrade 2; /tmp/control/postinst configure";
    private static final String DAEMON = "$(cat /var/run/starmesh/daemon.pid)";

    private OpenWrtRoot root;

    /** The scripts' seconds pass five times as fast. */
    @BeforeEach
    void install() throws Exception {
        root = new OpenWrtRoot();
        root.configure(GOOD);
        root.sh("""
                cp /tmp/bin/fake-starmesh /usr/libexec/starmesh
                rm /tmp/bin/sleep; printf '#!/bin/sh\\nexec busybox sleep 0.2\\n' >/tmp/bin/sleep
                busybox chmod +x /tmp/bin/sleep
                echo 'sum  /var/run/config.check/network' >/var/run/config.md5
                /tmp/control/postinst configure
                """);
        assertEvents("run");
    }

    @AfterEach
    void end() throws Exception {
        if (root != null) {
            root.close();
        }
    }

    /** Waits for these to be all that the daemon has done since the last call. */
    private void assertEvents(String... events) throws Exception {
        Host.eventually(() -> assertThat(root.sh("cat /tmp/events").lines()).containsExactly(events));
        root.sh(": >/tmp/events");
    }

    private void awaitNoSupervisor() throws Exception {
        Host.eventually(() -> root.sh("test ! -e /tmp/procd/pid"));
    }

    @Test
    void anInstallationRegistersItsTriggersAndLogsByPriority() throws Exception {
        assertThat(root.sh("cat /tmp/procd/service").lines())
                .containsExactly(
                        "config.change /etc/init.d/starmesh reload", "interface.* /etc/init.d/starmesh rescan");
        assertThat(root.sh("cat /var/run/config.md5")).matches("sum .*\n[0-9a-f]{32}  /var/run/config.check/starmesh");
        Host.eventually(() -> assertThat(root.sh("cat /tmp/log").lines())
                .containsExactly(
                        "daemon.info starmesh: routing",
                        "daemon.warning starmesh: odd",
                        "daemon.debug starmesh: link: fine",
                        "daemon.err starmesh: broken",
                        "daemon.err starmesh: /etc/a.toml:1:2: wrong"));
    }

    @Test
    void restartsAndUpgradesKeepTheRoutesAndRemovalWithdrawsThem() throws Exception {
        root.sh("init start; init reload; init rescan; init restart");
        assertEvents("reload", "check-config", "kept", "run");
        root.sh(UPGRADE);
        assertEvents("check-config", "kept", "run");
        root.write("/tmp/reply", "warning: a restart is needed to change port, kernel.table; the rest is applied\n");
        root.sh("init reload");
        assertEvents("reload", "withdrawn", "run");
        root.sh("/tmp/control/prerm remove; test ! -e /etc/starmesh.enabled; test ! -e /tmp/procd/pid");
        assertEvents("withdrawn");
    }

    @Test
    void aBadConfigurationSparesTheOldDaemonAndIsNotRespawned() throws Exception {
        root.configure(BAD);
        assertThat(root.attempt("init reload")).endsWith("status 1");
        assertThat(root.attempt("init restart"))
                .contains("the old daemon goes on")
                .endsWith("status 1");
        assertThat(root.sh(UPGRADE)).contains("the old daemon goes on");
        assertEvents("reload", "check-config", "check-config");

        root.sh("init stop; init start");
        awaitNoSupervisor();
        root.sh("init rescan");
        assertEvents("withdrawn", "run");
        root.configure(GOOD);
        root.sh("init reload");
        assertEvents("run");
    }

    @Test
    void onlyAStartUndoesAStop() throws Exception {
        for (String stop : new String[] {"init stop", "init rescan; kill " + DAEMON}) {
            root.sh(stop);
            awaitNoSupervisor();
            root.sh("init reload; init rescan; " + UPGRADE + "; test ! -e /tmp/procd/pid");
            assertEvents("withdrawn");
            root.sh("init start");
            assertEvents("run");
        }
    }

    @Test
    void theEnabledOptionStopsAndStartsIt() throws Exception {
        root.configure(OFF);
        root.sh("init reload; init restart; test ! -e /tmp/procd/pid");
        assertEvents("withdrawn");
        root.configure(GOOD);
        root.sh("init reload");
        assertEvents("run");
    }

    @Test
    void aCrashIsRespawnedAndAKilledSupervisorsDaemonIsReplaced() throws Exception {
        root.sh("init rescan; kill -KILL " + DAEMON);
        assertEvents("run");
        assertThat(root.sh("cat /tmp/log")).contains("daemon.err starmesh: the daemon ended with status 137");
        root.sh("init rescan; kill -KILL $(cat /tmp/procd/pid)");
        assertEvents("kept", "run");
        // This stop comes before the next supervisor does.
        root.sh("init rescan; rm /tmp/procd/instance; kill -KILL $(cat /tmp/procd/pid)");
        awaitNoSupervisor();
        root.sh("init stop");
        assertEvents("withdrawn");
    }

    @Test
    void aDaemonThatKeepsFailingIsTriedEverMoreRarelyUntilAReloadEndsThePause() throws Exception {
        root.sh("""
                printf '#!/bin/sh\\n[ $1 -lt 14 ] || exec busybox sleep 900\\nexec busybox sleep 0.2\\n' >/tmp/bin/sleep
                init rescan; touch /tmp/fails; kill -KILL DAEMON
                """.replace("DAEMON", DAEMON));
        Host.eventually(() -> root.sh("grep 'again in 17 s' /tmp/log && test -s /var/run/starmesh/pause.pid"));
        assertThat(root.sh("grep -o 'again in .*' /tmp/log").lines())
                .containsExactly("again in 3 s", "again in 5 s", "again in 9 s", "again in 17 s");
        assertEvents("run", "run", "run");
        root.sh("rm /tmp/fails; init reload");
        // Whether the new daemon is told to reload depends on how soon it is started.
        Host.eventually(() -> assertThat(root.sh("cat /tmp/events")).matches("run(\nreload)?"));
    }

    @Test
    void aRestartKillsADaemonThatIsStuck() throws Exception {
        root.sh("init rescan; kill -STOP " + DAEMON + "; init restart");
        assertEvents("check-config", "run");
    }
}
