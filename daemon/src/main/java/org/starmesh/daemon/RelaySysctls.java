package org.starmesh.daemon;

import java.io.File;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.Sysctl;

/**
 * The settings that let one interface relay, restored on closing.
 *
 * <p>Forwarding is switched on for the mesh interfaces alone. Writing ip_forward would make every other interface
 * forward too, and overwrite settings that could not then be restored.
 */
final class RelaySysctls implements AutoCloseable {
    private static final String ALL = "all";
    private static final String DEFAULT = "default";
    private static final String RP_FILTER = "rp_filter";

    private final SysctlJournal journal;
    private final Log log;
    private final Set<Sysctl> warned = new HashSet<>();

    RelaySysctls(SysctlJournal journal, Log log) {
        this.journal = journal;
        this.log = log;
    }

    void prepare(String interfaceName) {
        require(setting(interfaceName, "forwarding"), "1", "this node cannot relay");
        require(setting(interfaceName, "accept_redirects"), "0", "ICMP redirects may override routes");
        // Redirects are sent if either the interface or "all" says so.
        for (String scope : List.of(interfaceName, ALL)) {
            require(setting(scope, "send_redirects"), "0", "this node sends misleading ICMP redirects");
        }
        // Even the loose filter drops the hellos of a neighbor that there is no route to yet.
        handDownReversePathFilter(interfaceName);
        for (String scope : List.of(interfaceName, ALL)) {
            require(setting(scope, RP_FILTER), "0", "packets from the mesh may be dropped");
        }
    }

    /** The interface is gone, and one that takes its name starts with settings of its own. */
    void forget(String interfaceName) {
        journal.forget(interfaceName);
    }

    static Sysctl setting(String scope, String name) {
        return Sysctl.of("net", "ipv4", "conf", scope, name);
    }

    /** The larger of "all" and an interface's own value counts, so the others take that before "all" is cleared. */
    private void handDownReversePathFilter(String meshInterface) {
        String common = valueOf(setting(ALL, RP_FILTER));
        if (common == null || common.equals("0")) {
            return;
        }
        List<String> scopes = new ArrayList<>(
                Arrays.asList(Objects.requireNonNullElse(new File("/proc/sys/net/ipv4/conf").list(), new String[0])));
        scopes.removeAll(List.of(ALL, DEFAULT, meshInterface));
        // Writing "default" also changes each interface that has no value of its own, so those get one first.
        Sysctl own = setting(meshInterface, RP_FILTER);
        change(own, valueOf(own), "0");
        scopes.add(DEFAULT);
        for (String scope : scopes) {
            Sysctl filter = setting(scope, RP_FILTER);
            String value = valueOf(filter);
            if (value != null && Integer.parseInt(value) < Integer.parseInt(common) && !journal.setTo(filter, "0")) {
                change(filter, value, common);
            }
        }
    }

    private void require(Sysctl setting, String needed, String otherwise) {
        String value = valueOf(setting);
        if (value != null && !value.equals(needed)) {
            change(setting, value, needed).ifPresent(reason -> {
                if (warned.add(setting)) {
                    log.warn(setting + " is " + value + " and cannot be changed (" + reason + "), so " + otherwise
                            + "; set it to " + needed + " from outside");
                }
            });
        }
    }

    /** Returns why it failed, if it did. */
    private Optional<String> change(Sysctl setting, @Nullable String from, String to) {
        if (from == null) {
            return Optional.empty();
        }
        journal.record(setting, from, to);
        try {
            setting.write(to);
            return Optional.empty();
        } catch (NoSuchFileException interfaceIsGone) {
            return Optional.empty();
        } catch (IOException failure) {
            return Optional.of(Failure.reason(failure));
        }
    }

    private static @Nullable String valueOf(Sysctl setting) {
        try {
            return setting.read();
        } catch (IOException interfaceIsGone) {
            return null;
        }
    }

    /** A value that someone else has changed since is theirs, and stays. */
    @Override
    public void close() {
        for (SysctlJournal.Entry entry : journal.newestFirst()) {
            try {
                if (entry.ours().equals(valueOf(entry.setting()))
                        && !entry.ours().equals(entry.original())) {
                    entry.setting().write(entry.original());
                }
            } catch (IOException failure) {
                log.warn("cannot restore " + entry.setting() + " to " + entry.original() + ": "
                        + Failure.reason(failure));
            }
        }
        journal.discard();
    }
}
