package org.starmesh.daemon.sysctl;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.daemon.base.VersionedFile;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/** The values that sysctls had before the daemon changed them, kept in a file so that they outlive a SIGKILL. */
public final class SysctlJournal {
    private static final VersionedFile.Format FORMAT = new VersionedFile.Format("starmesh-sysctls", 2);

    /** The scope of a setting that lies outside "conf". No interface can have a colon in its name. */
    private static final String FAMILY_WIDE = ":";

    record Entry(String family, String scope, String name, String original, String ours) {
        Sysctl setting() {
            return scope.equals(FAMILY_WIDE)
                    ? Sysctl.of("net", family, name)
                    : Sysctl.of("net", family, "conf", scope, name);
        }

        boolean isOfInterface() {
            return !List.of(SysctlNeeds.ALL, SysctlNeeds.DEFAULT, FAMILY_WIDE).contains(scope);
        }
    }

    private final VersionedFile file;
    private final Log log;
    private final String kernelIdentity = kernelIdentity();
    private final Map<Sysctl, Entry> entries = new LinkedHashMap<>();
    private boolean writable = true;
    private boolean unsaved;
    private boolean inherited;

    private SysctlJournal(Path path, Log log) {
        this.file = new VersionedFile(path, FORMAT);
        this.log = log.about(Topic.KERNEL);
    }

    public static SysctlJournal open(Path path, Log log) {
        SysctlJournal journal = new SysctlJournal(path, log);
        try {
            journal.load(journal.file.read());
        } catch (NoSuchFileException stoppedCleanly) {
            return journal;
        } catch (IOException failure) {
            journal.writable = !(failure instanceof VersionedFile.TooNew);
            journal.log.warn("cannot read " + path + ": " + Failure.reason(failure)
                    + "; sysctls that an earlier run changed will stay as they are");
        }
        return journal;
    }

    private void load(List<String> lines) throws IOException {
        if (lines.isEmpty() || !lines.get(0).equals(kernelIdentity)) {
            return;
        }
        inherited = true;
        for (String line : lines.subList(1, lines.size())) {
            if (!line.matches("(ipv[46] )?(?!\\.\\.? )[^/ ]+ [a-z_]+ -?\\d+ -?\\d+")) {
                throw new IOException("it is damaged");
            }
            // Version 1 knew only IPv4, and did not name it.
            String[] words = (line.split(" ", -1).length == 4 ? "ipv4 " + line : line).split(" ", -1);
            Entry entry = new Entry(words[0], words[1], words[2], words[3], words[4]);
            entries.put(entry.setting(), entry);
        }
    }

    /**
     * Call this and {@link #save} before making the change. If the old value is one that we set, the true original is
     * kept.
     */
    void record(Sysctl setting, String from, String to) {
        Entry earlier = entries.get(setting);
        String original = earlier != null && earlier.ours().equals(from) ? earlier.original() : from;
        List<String> parts = setting.parts();
        String scope = parts.get(2).equals("conf") ? parts.get(3) : FAMILY_WIDE;
        Entry entry = new Entry(parts.get(1), scope, parts.get(parts.size() - 1), original, to);
        unsaved |= !entry.equals(entries.put(setting, entry));
    }

    /** Whether an earlier run, since this boot, ended without undoing its changes. */
    boolean wasInherited() {
        return inherited;
    }

    Optional<String> original(Sysctl setting) {
        return Optional.ofNullable(entries.get(setting)).map(Entry::original);
    }

    void remove(Entry entry) {
        unsaved |= entries.remove(entry.setting(), entry);
    }

    boolean wasSetTo(Sysctl setting, String value) {
        Entry entry = entries.get(setting);
        return entry != null && entry.ours().equals(value);
    }

    /** Moves each interface's entries to its new name, and drops those of interfaces that are gone. */
    void follow(Map<String, String> newNames) {
        List<Entry> before = List.copyOf(entries.values());
        entries.clear();
        for (Entry each : before) {
            String scope = each.isOfInterface() ? newNames.get(each.scope()) : each.scope();
            unsaved |= !each.scope().equals(scope);
            if (scope != null) {
                Entry entry = new Entry(each.family(), scope, each.name(), each.original(), each.ours());
                entries.put(entry.setting(), entry);
            }
        }
    }

    List<Entry> newestFirst() {
        List<Entry> all = new ArrayList<>(entries.values());
        Collections.reverse(all);
        return all;
    }

    void discard() {
        try {
            if (writable) {
                Files.deleteIfExists(file.path());
            }
        } catch (IOException failure) {
            log.warn("cannot remove " + file.path() + ": " + Failure.reason(failure));
        }
    }

    /** Writes only if something has changed. */
    void save() {
        if (!unsaved) {
            return;
        }
        unsaved = false;
        List<String> lines = new ArrayList<>(List.of(kernelIdentity));
        for (Entry entry : entries.values()) {
            lines.add(String.join(" ", entry.family(), entry.scope(), entry.name(), entry.original(), entry.ours()));
        }
        try {
            if (writable) {
                file.write(lines, VersionedFile.Survives.CRASH);
            }
        } catch (IOException failure) {
            writable = false;
            log.warn("cannot write " + file.path() + ": " + Failure.reason(failure)
                    + "; if this run is killed, its sysctls will stay changed");
        }
    }

    /**
     * Names this boot and this network namespace. Sysctls do not outlast either, so a journal from another one is
     * ignored.
     */
    private static String kernelIdentity() {
        try {
            return Sysctl.of("kernel", "random", "boot_id").read() + " "
                    + Files.readSymbolicLink(Path.of("/proc/thread-self/ns/net"));
        } catch (IOException hidden) {
            return "unknown";
        }
    }
}
