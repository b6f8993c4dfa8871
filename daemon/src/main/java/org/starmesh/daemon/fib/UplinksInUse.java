package org.starmesh.daemon.fib;

import java.util.Set;
import java.util.stream.Collectors;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.route.NextHop;

/** Finds the interfaces by which the packets for an offered prefix leave the mesh at this node. */
final class UplinksInUse {
    private UplinksInUse() {}

    static Set<Integer> of(Prefix prefix, KernelPicture picture, Set<Integer> meshInterfaces) {
        if (picture.exports().costOf(prefix).isEmpty()) {
            return Set.of();
        }
        boolean isLearned = picture.learned(prefix).isPresent();
        return new Takeover(picture)
                        .successor(prefix)
                        .or(() -> picture.view().foreign().to(prefix).stream()
                                .filter(route -> !picture.view().exitsOf(route).isEmpty())
                                .filter(route ->
                                        !isLearned || (picture.isInOurTable(route) && picture.beatsLearned(route)))
                                .findFirst())
                        .stream()
                        .flatMap(route -> route.nextHops().stream())
                        .map(NextHop::interfaceIndex)
                        .filter(index -> !meshInterfaces.contains(index))
                        .collect(Collectors.toSet());
    }
}
