package org.starmesh.daemon.config;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;

/**
 * The {@code [[announcers]]} sections: which routers may announce which prefixes. The {@linkplain
 * RuleIndex#mostSpecific most specific} section that matches decides, and of several, the one with the narrowest range
 * of lengths. Sections that still tie add up. Any router may announce a prefix that matches no section.
 */
public final class AnnouncerRules {
    public static final AnnouncerRules NONE = new AnnouncerRules(List.of());

    /** One section. A rule for just the default route covers its pieces too, since they would take all its traffic. */
    public record Section(PrefixRule rule, Set<RouterId> routers) {
        private PrefixRule reach() {
            return rule.withPiecesOfDefault();
        }

        private int width() {
            return reach().maxLength() - reach().minLength();
        }
    }

    private final List<Section> sections;
    private final RuleIndex<Section> index;

    public AnnouncerRules(List<Section> sections) {
        this.sections = List.copyOf(sections);
        index = new RuleIndex<>(sections, Section::reach);
    }

    public boolean permits(Prefix prefix, RouterId announcer) {
        return forbidding(prefix, announcer).isEmpty();
    }

    /** The rule of the section that forbids this announcement, if one does. */
    public Optional<PrefixRule> forbidding(Prefix prefix, RouterId announcer) {
        List<Section> matching = index.mostSpecific(prefix);
        return matching.stream()
                .min(Comparator.comparingInt(Section::width))
                .filter(narrowest -> matching.stream()
                        .noneMatch(each -> each.width() == narrowest.width()
                                && each.routers().contains(announcer)))
                .map(Section::rule);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AnnouncerRules rules && sections.equals(rules.sections);
    }

    @Override
    public int hashCode() {
        return sections.hashCode();
    }

    @Override
    public String toString() {
        return sections.toString();
    }
}
