package org.starmesh.daemon.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.starmesh.text.Names.shellWord;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.starmesh.daemon.status.Finding;

/**
 * Judges who can read the key file and the configuration file, and words the commands that mend it.
 *
 * <p>The packaged service runs as the user {@code starmesh}, not as root. Where that user exists, a file should belong
 * to root and the service's group, with mode 640. Elsewhere it should belong to the daemon's user, with mode 600.
 * Only owners and mode bits are looked at, not access control lists or supplementary groups.
 */
public final class FileAccess {
    /** Both the user and the group, as in systemd/starmesh.sysusers. */
    private static final String SERVICE = "starmesh";

    /** ProtectHome and PrivateTmp in systemd/starmesh.service hide these from the service. */
    private static final List<String> HIDDEN_FROM_SERVICE = List.of("/home", "/root", "/run/user", "/tmp", "/var/tmp");

    private static final int ROOT = 0;
    private static final int CAP_NET_ADMIN = 12;

    // Permission bits, as they stand for "others" in a mode.
    private static final int READ = 4;
    private static final int WRITE = 2;
    private static final int SEARCH = 1;

    /** The user that a daemon runs as. */
    private record Account(int uid, int gid, boolean isService) {
        /** Empty if the file cannot be looked at. */
        Optional<Boolean> has(int permission, Path file) {
            return Inode.of(file).map(inode -> {
                int shift = inode.uid() == uid ? 6 : inode.gid() == gid ? 3 : 0;
                return (inode.mode() >> shift & permission) != 0;
            });
        }

        String commandToOwn(Path file) {
            String word = shellWord(file.toString());
            return isService
                    ? "chown root:" + SERVICE + " " + word + " && chmod 640 " + word
                    : "chown " + uid + " " + word + " && chmod 600 " + word;
        }
    }

    private record Inode(int uid, int gid, int mode) {
        static Optional<Inode> of(Path file) {
            try {
                Map<String, Object> found = Files.readAttributes(file, "unix:uid,gid,mode");
                return Optional.of(new Inode(number(found, "uid"), number(found, "gid"), number(found, "mode")));
            } catch (IOException unknown) {
                return Optional.empty();
            }
        }

        private static int number(Map<String, Object> attributes, String name) {
            return (Integer) Objects.requireNonNull(attributes.get(name));
        }
    }

    private FileAccess() {}

    /** Finds a key file that users outside its owner and group can read or write. */
    public static Optional<Finding> exposure(Path keyFile) {
        int others = Inode.of(keyFile).map(Inode::mode).orElse(0) & (READ | WRITE);
        if (others == 0) {
            return Optional.empty();
        }
        // Root can read any file, so a daemon that runs as root needs no change of owner.
        String command = daemonAccount()
                .filter(own -> own.uid() != ROOT)
                .or(FileAccess::serviceAccount)
                .map(reader -> reader.commandToOwn(keyFile))
                .orElse("chmod 600 " + shellWord(keyFile.toString()));
        return Optional.of(new Finding(
                Finding.Check.KEY_FILE,
                "other users can " + ((others & READ) != 0 ? "read" : "write") + " the key file " + keyFile,
                "run: " + command));
    }

    /** Finds the files that root can read and the packaged service could not. Other users learn it by trying. */
    public static List<Finding> closedToService(Optional<Path> configFile, Optional<Path> keyFile) {
        Optional<Account> service =
                daemonAccount().filter(own -> own.uid() == ROOT).flatMap(root -> serviceAccount());
        List<Finding> findings = new ArrayList<>();
        if (service.isPresent()) {
            configFile
                    .flatMap(file -> closedTo(service.get(), Finding.Check.CONFIG, "configuration file", file))
                    .ifPresent(findings::add);
            keyFile.flatMap(file -> closedTo(service.get(), Finding.Check.KEY_FILE, "key file", file))
                    .ifPresent(findings::add);
        }
        return findings;
    }

    private static Optional<Finding> closedTo(Account service, Finding.Check check, String what, Path file) {
        return Files.exists(file)
                ? remedy(service, file)
                        .map(remedy -> new Finding(check, "the service cannot read the " + what + " " + file, remedy))
                : Optional.empty();
    }

    /** What to do after the kernel refused this process the file. */
    static String remedyForDenial(Path file) {
        return daemonAccount()
                .map(own -> remedy(own, file).orElse("check its access control list and any security module"))
                .orElse("use sudo");
    }

    /** Empty if the account can read the file as it is. */
    private static Optional<String> remedy(Account reader, Path file) {
        List<String> commands = new ArrayList<>();
        for (Path folder : foldersAbove(file)) {
            boolean closed = !reader.has(SEARCH, folder).orElse(true);
            if (HIDDEN_FROM_SERVICE.contains(folder.toString()) && (closed || reader.isService())) {
                return Optional.of("move the file to " + ConfigSource.DEFAULT_FILE.getParent() + ", since " + folder
                        + " is closed to the daemon");
            } else if (closed) {
                commands.add("chmod a+x " + shellWord(folder.toString()));
            }
        }
        if (!reader.has(READ, file).orElse(false)) {
            commands.add(reader.commandToOwn(file));
        }
        return commands.isEmpty() ? Optional.empty() : Optional.of("run: " + String.join(" && ", commands));
    }

    /** The folders on the way to the file, both as it is named and after following symbolic links. */
    private static Set<Path> foldersAbove(Path file) {
        List<Path> spellings = new ArrayList<>(List.of(file.toAbsolutePath().normalize()));
        try {
            spellings.add(file.toRealPath());
        } catch (IOException closed) {
            // A closed folder hides where the links lead, so only the name can be judged.
        }
        Set<Path> folders = new LinkedHashSet<>();
        for (Path each : spellings) {
            Stream.iterate(each.getParent(), Objects::nonNull, Path::getParent).forEach(folders::add);
        }
        return folders;
    }

    /** This process's account, if a daemon could run under it: root, the service, or a user with CAP_NET_ADMIN. */
    private static Optional<Account> daemonAccount() {
        // The fields are the real and then the effective id. The capabilities are a hexadecimal mask.
        Path status = Path.of("/proc/self/status");
        Optional<String[]> uids = fields(status, "Uid:", "\\s+");
        Optional<String[]> gids = fields(status, "Gid:", "\\s+");
        Optional<String[]> capabilities = fields(status, "CapEff:", "\\s+");
        if (uids.isEmpty() || gids.isEmpty() || capabilities.isEmpty()) {
            return Optional.empty();
        }
        int uid = Integer.parseUnsignedInt(uids.get()[2]);
        boolean administersNetwork = (Long.parseUnsignedLong(capabilities.get()[1], 16) >> CAP_NET_ADMIN & 1) != 0;
        return serviceAccount()
                .filter(service -> service.uid() == uid)
                .or(() -> uid == ROOT || administersNetwork
                        ? Optional.of(new Account(uid, Integer.parseUnsignedInt(gids.get()[2]), false))
                        : Optional.empty());
    }

    private static Optional<Account> serviceAccount() {
        return fields(Path.of("/etc/passwd"), SERVICE + ":[^:]*:\\d{1,9}:\\d{1,9}:", ":")
                .map(entry -> new Account(Integer.parseInt(entry[2]), Integer.parseInt(entry[3]), true));
    }

    /** Splits the first line whose beginning matches the pattern. Empty if there is none, or no such file. */
    private static Optional<String[]> fields(Path file, String beginning, String separator) {
        try {
            return Files.readAllLines(file, ISO_8859_1).stream()
                    .filter(line -> line.matches(beginning + ".*"))
                    .findFirst()
                    .map(line -> line.split(separator, -1));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }
}
