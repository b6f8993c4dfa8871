package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.daemon.Accounts.SERVICE_ID;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.starmesh.daemon.Accounts;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.Main;
import org.starmesh.daemon.Shell;
import org.starmesh.text.Names;

/** Each test runs the command that the daemon advises, and then asks the kernel who can read the file. */
@ExtendWith(Isolated.class)
class FileAccessTest {
    private static final int STRANGER_ID = 64002;
    private static final Path FOLDER = Path.of("/run/my mesh");
    private static final Path CONFIG = FOLDER.resolve("starmesh.toml");
    private static final Path KEYS = FOLDER.resolve("keys");

    private static void makeFiles(String keyMode) throws Exception {
        Files.createDirectory(FOLDER);
        Files.writeString(CONFIG, "socket = 'socket'\nsecurity.key_file = 'keys'");
        Files.writeString(KEYS, KeyFile.generate());
        Host.sh("cd '" + FOLDER + "'; chmod 755 .; chmod 644 starmesh.toml; chmod " + keyMode + " keys");
    }

    private static String doctor() {
        return Shell.run("doctor", "--config", CONFIG).out();
    }

    private static void followAdvice(String message) throws Exception {
        Matcher command = Pattern.compile("run: (ch(own|mod) .*)").matcher(message);
        assertThat(command.find()).as("a command in: %s", message).isTrue();
        Host.sh(command.group(1));
    }

    private static void assertOnlyReadableBy(int id) throws Exception {
        assertThat(Accounts.canRead(id, KEYS))
                .as("the daemon can read the keys")
                .isTrue();
        assertThat(Accounts.canRead(STRANGER_ID, KEYS))
                .as("a stranger can read the keys")
                .isFalse();
    }

    /** Runs check-config as a user. Of root's capabilities it has only those listed, such as {@code ,+net_admin}. */
    private static String checkConfigAs(int id, String capabilities) throws Exception {
        // The user may have no access to the build's classes, so they are copied.
        return Host.sh("""
                umask 022; mkdir -p /run/classes; n=0; path=
                for each in $(echo %s | tr : ' '); do
                    n=$((n + 1)); [ ! -e "$each" ] || cp -run --no-preserve=mode "$each" /run/classes/$n
                    path=$path:/run/classes/$n
                done
                setpriv --reuid %d --regid %d --clear-groups --inh-caps -all%s --ambient-caps -all%s \\
                    %s/bin/java -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp "${path#:}" %s check-config '%s' || true
                """.formatted(
                        Names.shellWord(System.getProperty("java.class.path")),
                        id,
                        id,
                        capabilities,
                        capabilities,
                        System.getProperty("java.home"),
                        Main.class.getName(),
                        CONFIG));
    }

    @Test
    void theAdviceForAnExposedKeyFileLeavesItReadableByTheService() throws Exception {
        Accounts.withService();
        makeFiles("644");
        followAdvice(doctor());
        assertOnlyReadableBy(SERVICE_ID);
        assertThat(doctor()).doesNotContain("key file");
    }

    @Test
    void withoutTheServiceTheAdviceNamesNoMissingAccount() throws Exception {
        Accounts.withoutService();
        makeFiles("666");
        followAdvice(Shell.run("check-config", CONFIG).all());
        assertOnlyReadableBy(0);
        assertThat(doctor()).doesNotContain("key file");
    }

    @Test
    void doctorAsRootNoticesAKeyFileThatTheServiceCannotRead() throws Exception {
        Accounts.withService();
        makeFiles("600");
        assertThat(doctor()).contains("problem: the service cannot read the key file " + KEYS);
        followAdvice(doctor());
        assertOnlyReadableBy(SERVICE_ID);
        assertThat(doctor()).doesNotContain("cannot read");
    }

    @Test
    void doctorNoticesAClosedFolderAndAClosedConfigurationFile() throws Exception {
        Accounts.withService();
        makeFiles("640");
        Host.sh("cd '" + FOLDER + "'; chgrp starmesh keys; chmod 600 starmesh.toml; chmod 700 .");
        assertThat(doctor()).contains("cannot read the key file", "cannot read the configuration file");
        followAdvice(doctor());
        assertOnlyReadableBy(SERVICE_ID);
        assertThat(Accounts.canRead(SERVICE_ID, CONFIG)).isTrue();
        assertThat(doctor()).doesNotContain("cannot read");
    }

    @Test
    void doctorKnowsTheFoldersThatTheServicesSandboxHides() throws Exception {
        Accounts.withService();
        Path keys = Files.createDirectories(Path.of("/run/user/0")).resolve("keys");
        Files.writeString(keys, KeyFile.generate());
        Host.sh("chmod 755 /run/user /run/user/0; chmod 640 " + keys + "; chgrp starmesh " + keys);
        assertThat(Shell.run("doctor", "--socket", "/run/none", "--key-file", keys)
                        .out())
                .contains("the service cannot read the key file", "move the file to /etc/starmesh");
    }

    @Test
    void aDaemonThatCannotReadItsKeysGivesTheCommandThatMendsIt() throws Exception {
        Accounts.withService();
        makeFiles("600");
        followAdvice(checkConfigAs(SERVICE_ID, ""));
        assertOnlyReadableBy(SERVICE_ID);

        assertThat(checkConfigAs(STRANGER_ID, ""))
                .contains("Permission denied", "sudo")
                .doesNotContain("chown");

        int otherDaemon = 64003;
        followAdvice(checkConfigAs(otherDaemon, ",+net_admin"));
        assertOnlyReadableBy(otherDaemon);
    }
}
