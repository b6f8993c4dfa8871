package org.starmesh.daemon.sysctl;

import static org.starmesh.daemon.sysctl.SysctlNeeds.ALL;
import static org.starmesh.daemon.sysctl.SysctlNeeds.COMBINED;
import static org.starmesh.daemon.sysctl.SysctlNeeds.DEFAULT;
import static org.starmesh.daemon.sysctl.SysctlNeeds.FORWARDING;
import static org.starmesh.daemon.sysctl.SysctlNeeds.IPV6_FORWARDING;
import static org.starmesh.daemon.sysctl.SysctlNeeds.currentValue;
import static org.starmesh.daemon.sysctl.SysctlNeeds.ipv4;
import static org.starmesh.daemon.sysctl.SysctlNeeds.ipv6;

import java.io.File;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels.Topic;

/**
 * Writes the sysctls that {@link SysctlNeeds} lists, and can undo that. Interfaces outside the mesh keep their
 * protection, and a value that is already right is not written.
 */
public final class RelaySysctls {
    /**
     * Bounds the memory of past warnings, since tunnels may come and go under ever new names. The doctor command still
     * lists every wrong setting.
     */
    private static final int MAX_WARNINGS = 100;

    private final SysctlJournal journal;
    private final Log log;
    private final Set<Sysctl> warned = new HashSet<>();

    public RelaySysctls(SysctlJournal journal, Log log) {
        this.journal = journal;
        this.log = log.about(Topic.KERNEL);
    }

    /** Whether this run continues one that was suspended or killed. A run that stops for good removes its journal. */
    public boolean continuesEarlierRun() {
        return journal.wasInherited();
    }

    /** Whether this run, or the one whose work it took over, switched IPv6 forwarding on. */
    boolean forwardsIpv6() {
        return journal.wasSetTo(IPV6_FORWARDING, "1");
    }

    /** Returns the needed settings that it had to change. */
    List<Sysctl> meet(SysctlNeeds needs) {
        Map<Sysctl, String> writes = new LinkedHashMap<>();
        List<SysctlNeeds.Need> list = needs.list();
        for (SysctlNeeds.Need need : list) {
            for (String name : COMBINED) {
                String common = need.setting().equals(ipv4(ALL, name)) ? currentValue(need.setting()) : null;
                if (common != null && !need.isMetBy(common)) {
                    handDown(name, common, needs.interfacesNeeding(name), writes);
                }
            }
        }
        if (needs.ipv6()) {
            keepRouterAdvertisements(writes);
        }
        Map<Sysctl, SysctlNeeds.Need> unmet = new HashMap<>();
        for (SysctlNeeds.Need need : list) {
            String value = currentValue(need.setting());
            if (value != null && !need.isMetBy(value)) {
                unmet.put(need.setting(), need);
                plan(need.setting(), value, need.value(), writes);
            }
        }
        journal.save();
        List<Sysctl> changed = new ArrayList<>();
        writes.forEach((setting, value) -> {
            SysctlNeeds.Need need = unmet.get(setting);
            Optional<String> refusal = write(setting, value);
            if (need != null && refusal.isEmpty()) {
                changed.add(setting);
            } else if (need != null && !need.otherwise().isEmpty()) {
                warnOnce(
                        setting,
                        setting + " is " + currentValue(setting) + " and cannot be changed (" + refusal.orElseThrow()
                                + "), so " + need.otherwise() + "; set it to " + value + " from outside");
            }
        });
        return changed;
    }

    private void warnOnce(Sysctl setting, String text) {
        if (warned.size() < MAX_WARNINGS && warned.add(setting)) {
            log.warn(text);
        }
    }

    /**
     * The kernel applies the larger of the values in "all" and in the interface. The mesh needs "all" at 0, so its value
     * is first copied to every interface outside the mesh.
     */
    private void handDown(String setting, String common, Set<String> meshInterfaces, Map<Sysctl, String> writes) {
        // Writing "default" also changes each interface that has no value of its own, so those get one first.
        for (String name : meshInterfaces) {
            plan(ipv4(name, setting), currentValue(ipv4(name, setting)), "0", writes);
        }
        for (String scope : interfacesThenDefault("ipv4")) {
            Sysctl filter = ipv4(scope, setting);
            if (!journal.wasSetTo(filter, "0")) {
                raise(filter, common, writes);
            }
        }
    }

    private void raise(Sysctl filter, String min, Map<Sysctl, String> writes) {
        String value = currentValue(filter);
        if (value != null && Integer.parseInt(value) < Integer.parseInt(min)) {
            plan(filter, value, min, writes);
        }
    }

    /** Forwarding ends an interface's autoconfiguration and purges its default routes, unless accept_ra is 2. */
    private void keepRouterAdvertisements(Map<Sysctl, String> writes) {
        boolean switchingOn = "0".equals(currentValue(IPV6_FORWARDING));
        if (!switchingOn && !forwardsIpv6()) {
            return;
        }
        List<Sysctl> routers = new ArrayList<>();
        for (String scope : interfacesThenDefault("ipv6")) {
            Sysctl forwarding = ipv6(scope, FORWARDING);
            Sysctl accept = ipv6(scope, "accept_ra");
            if (switchingOn ? "1".equals(currentValue(forwarding)) : journal.wasSetTo(forwarding, "0")) {
                routers.add(forwarding);
            } else if (!scope.equals(DEFAULT) && "1".equals(currentValue(accept))) {
                plan(accept, "1", "2", writes);
            }
        }
        // These interfaces were forwarding already. Switching "all" off at our stop will clear them too, so they are
        // journaled now in order to be restored then.
        routers.forEach(forwarding -> journal.record(forwarding, "1", "0"));
    }

    private static List<String> interfacesThenDefault(String family) {
        String[] listed = new File("/proc/sys/net/" + family + "/conf").list();
        List<String> scopes = new ArrayList<>(listed == null ? List.of() : Arrays.asList(listed));
        scopes.removeAll(List.of(ALL, DEFAULT));
        scopes.add(DEFAULT);
        return scopes;
    }

    private void plan(Sysctl setting, @Nullable String from, String to, Map<Sysctl, String> writes) {
        if (from != null && writes.putIfAbsent(setting, to) == null) {
            journal.record(setting, from, to);
        }
    }

    /** Returns the reason if the write failed. */
    private static Optional<String> write(Sysctl setting, String value) {
        try {
            setting.write(value);
            return Optional.empty();
        } catch (NoSuchFileException interfaceIsGone) {
            return Optional.empty();
        } catch (IOException failure) {
            return Optional.of(Failure.reason(failure));
        }
    }

    /** Restores the IPv4 settings of interfaces that have left the mesh. */
    void keepOnly(SysctlNeeds needs) {
        Set<Sysctl> needed = new HashSet<>();
        needs.list().forEach(need -> needed.add(need.setting()));
        Map<Sysctl, String> writes = new LinkedHashMap<>();
        for (SysctlJournal.Entry entry : journal.newestFirst()) {
            boolean handedDown =
                    COMBINED.contains(entry.name()) && !entry.ours().equals("0");
            if (entry.family().equals("ipv4")
                    && entry.isOfInterface()
                    && !handedDown
                    && !needed.contains(entry.setting())) {
                restore(entry);
                journal.remove(entry);
                if (COMBINED.contains(entry.name())) {
                    journal.original(ipv4(ALL, entry.name()))
                            .ifPresent(common -> raise(entry.setting(), common, writes));
                }
            }
        }
        journal.save();
        writes.forEach(RelaySysctls::write);
    }

    /**
     * Keeps the journal right when interfaces are renamed or removed.
     *
     * @param names maps the former name of each interface to its present one, and lacks those that are gone
     */
    void followInterfaces(Map<String, String> names) {
        journal.follow(names);
    }

    public void restoreAll() {
        journal.newestFirst().forEach(this::restore);
        journal.discard();
    }

    /** A value that another program has changed since we wrote it is left alone. */
    private void restore(SysctlJournal.Entry entry) {
        if (entry.ours().equals(currentValue(entry.setting())) && !entry.ours().equals(entry.original())) {
            write(entry.setting(), entry.original())
                    .ifPresent(reason ->
                            log.warn("cannot restore " + entry.setting() + " to " + entry.original() + ": " + reason));
        }
    }
}
