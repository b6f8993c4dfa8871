package org.starmesh.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class DebIT {
    private static final String INSIDE = "chroot /run/root env -u JAVA_HOME ";

    /** Installs into an overlay of the machine's root file system, which itself stays unchanged. */
    @Test
    void installedByDpkgItRoutesAndAPurgeLeavesNothing() throws Exception {
        Host.requireTools("dpkg", "/usr/bin/java", "systemd-sysusers");
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.sh("""
                    mkdir /run/{root,upper,work}
                    mount -t overlay -o lowerdir=/,upperdir=/run/upper,workdir=/run/work none /run/root
                    mount --rbind /dev /run/root/dev
                    mount -t proc none /run/root/proc
                    mount -t tmpfs none /run/root/run
                    mount -t tmpfs -o noexec none /run/root/tmp
                    cp "$DEB" /run/root/tmp/starmesh.deb
                    """);
            assertThat(sandbox.sh(INSIDE + "dpkg -i /tmp/starmesh.deb")).doesNotContain("starmesh:");

            sandbox.assertRoutes(INSIDE + "starmesh");
            assertThat(sandbox.relayProcess())
                    .contains("/usr/lib/starmesh/classes-", "/usr/lib/starmesh/native/linux-")
                    .doesNotContain("starmesh-poll");
            assertThat(sandbox.sh("ip netns exec n1 " + INSIDE + "ip route")).contains("proto starmesh");
            assertThat(sandbox.sh(INSIDE + "id -un starmesh")).isEqualTo("starmesh");

            assertThat(sandbox.sh(INSIDE + "starmesh-radio --help")).contains("starmesh-radio@INTERFACE");
            sandbox.sh("systemctl --root /run/root enable starmesh-radio@wlan0");

            // An upgrade of Java fires this trigger, which must make the archive again.
            sandbox.sh("rm /run/root/usr/lib/starmesh/classes-*");
            sandbox.sh(INSIDE + "sh -ec 'dpkg-trigger --no-await /usr/lib/jvm; dpkg --triggers-only starmesh'");
            sandbox.sh("test -s /run/root/usr/lib/starmesh/classes-*");

            sandbox.sh(INSIDE + "dpkg --purge starmesh");
            assertThat(sandbox.sh("cd /run/upper; find etc usr var/lib -path '*starmesh*'"))
                    .isEmpty();
        }
    }

    @Test
    void theManualAndTheCompletionHaveEveryCommandAndOption() throws Exception {
        Host.requireTools("dpkg-deb", "man");
        try (Sandbox sandbox = new Sandbox()) {
            sandbox.sh("dpkg-deb --extract \"$DEB\" /run");
            String complete = "source /run/usr/share/bash-completion/completions/starmesh; set +e; COMP_LINE='LINE';"
                    + " COMP_WORDS=($COMP_LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
                    + " _complete_starmesh 2>/dev/null; echo \"${COMPREPLY[@]}\"";
            assertThat(sandbox.sh(complete.replace("LINE'", "starmesh nei'"))).isEqualTo("neighbors");
            List<String> options = sandbox.sh("/run/usr/bin/starmesh run --help | grep -oE -- '--[a-z-]+'")
                    .lines()
                    .toList();
            assertThat(options).contains("--key-file");
            assertThat(sandbox.sh(complete.replace("LINE'", "starmesh run --'")))
                    .contains(options);
            String man = "MANWIDTH=1000 man --warnings -M /run/usr/share/man ";
            assertThat(sandbox.sh(man + "starmesh-run")).contains(options).doesNotContain("warning:");
            assertThat(sandbox.sh(man + "starmesh"))
                    .contains("starmesh-doctor(8)")
                    .doesNotContain("benchmark");
        }
    }

    @Test
    void lintianFindsNoError() throws Exception {
        Host.requireTools("lintian");
        Host.sh("lintian --allow-root --fail-on error \"$DEB\"");
    }

    @Test
    void theUnitsExposureIsThreeAtMost() throws Exception {
        Host.requireTools("systemd-analyze");
        Host.sh("systemd-analyze security --offline=true --threshold=30 \"$CHECKOUT/systemd/starmesh.service\"");
    }
}
