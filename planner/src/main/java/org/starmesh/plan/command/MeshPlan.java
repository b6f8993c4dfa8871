package org.starmesh.plan.command;

import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.map.MeshMap;
import org.starmesh.plan.BackupLinks;
import org.starmesh.plan.IslandLinks;
import org.starmesh.plan.NewLink;
import org.starmesh.plan.PlanGraph;
import org.starmesh.plan.Reach;
import org.starmesh.plan.WeakPoints;

/** All that {@code plan} says of a map. */
record MeshPlan(
        MeshMap map,
        PlanGraph graph,
        OptionalDouble rangeMetres,
        int suggestions,
        WeakPoints weak,
        List<NewLink> islandLinks,
        List<NewLink> backupLinks) {
    static MeshPlan of(MeshMap map, PlanGraph graph, OptionalDouble rangeMetres, int suggestions) {
        WeakPoints weak = new WeakPoints(graph);
        Reach reach = new Reach(graph.nodes(), map.positions(), rangeMetres);
        return new MeshPlan(
                map,
                graph,
                rangeMetres,
                suggestions,
                weak,
                IslandLinks.suggest(weak, reach, suggestions),
                BackupLinks.suggest(weak, reach, suggestions));
    }
}
