package org.starmesh.daemon.config;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Values;

/** What the command line sets. It wins over the file, at the start and at every reload. Immutable. */
public final class Overrides {
    public static final Overrides NONE = new Overrides(SettingValues.NONE, List.of(), List.of(), false);

    private final SettingValues values;
    private final List<NamePattern> interfaces;
    private final List<RedistributionRule> redistribute;
    private final boolean needsInterface;

    /** What the command line's parser found. */
    public interface FlagTexts {
        /** One text for each use of the flag, and none if it was not given. */
        List<String> of(String flag) throws Failure;
    }

    private Overrides(
            SettingValues values,
            List<NamePattern> interfaces,
            List<RedistributionRule> redistribute,
            boolean needsInterface) {
        this.values = values;
        this.interfaces = interfaces;
        this.redistribute = redistribute;
        this.needsInterface = needsInterface;
    }

    /**
     * Throws if a value is wrong in itself.
     *
     * @param needsInterface whether a configuration without any interface is a mistake, as it is for {@code run}
     */
    public static Overrides read(FlagTexts flags, List<String> interfaceNames, boolean needsInterface) throws Failure {
        List<NamePattern> interfaces = new ArrayList<>();
        for (String name : interfaceNames) {
            interfaces.add(KernelValues.interfacePattern(name));
        }
        SettingValues values = SettingValues.NONE;
        for (Setting<?> each : DaemonSettings.all()) {
            if (each.flag().isPresent() && !each.section().repeated()) {
                values = values.overriddenBy(value(each, flags));
            }
        }
        List<RedistributionRule> redistribute = new ArrayList<>();
        for (String text : flags.of(flagOf(DaemonSettings.REDISTRIBUTE_PREFIX))) {
            try {
                redistribute.add(RedistributionRule.fromFlag(text));
            } catch (Failure failure) {
                throw failure.about(flagOf(DaemonSettings.REDISTRIBUTE_PREFIX));
            }
        }
        return new Overrides(values, interfaces, redistribute, needsInterface);
    }

    private static <T> SettingValues value(Setting<T> setting, FlagTexts flags) throws Failure {
        List<String> texts = flags.of(flagOf(setting));
        return texts.isEmpty() ? SettingValues.NONE : SettingValues.NONE.with(setting, parse(setting, texts));
    }

    private static <T> T parse(Setting<T> setting, List<String> texts) throws Failure {
        try {
            return setting.syntax().fromFlag(texts);
        } catch (Failure failure) {
            throw failure.about(flagOf(setting));
        }
    }

    private static String flagOf(Setting<?> setting) {
        return setting.flag().orElseThrow().name();
    }

    boolean sets(Setting<?> setting) {
        return values.find(setting).isPresent();
    }

    boolean needsInterface() {
        return needsInterface;
    }

    void applyTo(Config.Builder config) throws Failure {
        config.setAll(values);
        if (!interfaces.isEmpty()) {
            config.interfaces = interfaces;
        }
        if (!redistribute.isEmpty()) {
            config.redistribute = redistribute;
        }
        Mode mode = config.get(DaemonSettings.MODE);
        if (sets(DaemonSettings.DRIFT) && !mode.usesDrift()) {
            throw new Failure(
                    "--drift means nothing in mode " + mode.label(),
                    "leave it out, or use --mode " + Values.modesWithDrift());
        }
    }
}
