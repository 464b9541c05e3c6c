# Imports each glb that the jobs name into an empty Blender, and writes down what Blender makes of it.
import json
import sys

import bpy
import numpy

# Blender 3.4's importer uses an alias that Debian's numpy no longer has.
numpy.bool = bool


def y_up(point):
    return [point.x, point.z, -point.y]


def snapshot(armature, pose_position):
    armature.data.pose_position = pose_position
    bpy.context.view_layer.update()
    graph = bpy.context.evaluated_depsgraph_get()
    corners = []
    for child in armature.children:
        if child.type == "MESH":
            mesh = child.evaluated_get(graph).data
            shown = [face for face in mesh.polygons if face.area > 5e-7]
            corners += [y_up(child.matrix_world @ mesh.vertices[at].co) for face in shown for at in face.vertices]
    return {
        "bones": {bone.name: y_up(armature.matrix_world @ bone.head) for bone in armature.pose.bones},
        "corners": corners,
    }


def probe(job):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=job["file"])
    armatures = [item for item in bpy.data.objects if item.type == "ARMATURE"]
    armature = armatures[0]
    tracks = armature.animation_data.nla_tracks
    result = {
        "armatures": len(armatures),
        "meshes": len([item for item in bpy.data.objects if item.type == "MESH"]),
        "actions": [action.name for action in bpy.data.actions],
        "rest": snapshot(armature, "REST"),
        "samples": [],
    }
    for sample in job["samples"]:
        armature.animation_data.action = tracks[sample["clip"]].strips[0].action
        frame = sample["time"] * bpy.context.scene.render.fps
        bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
        result["samples"].append(snapshot(armature, "POSE"))
    return result


jobs_file, results_file = sys.argv[-2:]
with open(jobs_file) as jobs, open(results_file, "w") as results:
    json.dump([probe(job) for job in json.load(jobs)], results)
