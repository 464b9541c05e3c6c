# Loads the scenes that jobs.json names, plays them, and prints what Godot 4 makes of each.
extends Node

var events = []

func _ready():
	for job in JSON.parse_string(FileAccess.get_file_as_string("res://jobs.json")):
		print("ANSWER ", JSON.stringify(probe_glb(job) if job.has("glb") else probe(job)))
	get_tree().quit()

func probe_glb(job):
	var document = GLTFDocument.new()
	var state = GLTFState.new()
	document.append_from_file("res://" + job.glb, state)
	var scene = document.generate_scene(state)
	var result = {"animations": animations(scene.get_node("AnimationPlayer"))}
	scene.free()
	return result

func probe(job):
	var packed = load("res://" + job.scene)
	# Instances share their resources, so one that is not the first has more to get wrong.
	var first = packed.instantiate()
	add_child(first)
	var scene = packed.instantiate()
	add_child(scene)
	var player = scene.get_node("AnimationPlayer")
	var tree = scene.get_node_or_null("AnimationTree")
	for mixer in [player, tree] if tree else [player]:
		mixer.callback_mode_process = AnimationMixer.ANIMATION_CALLBACK_MODE_PROCESS_MANUAL
		mixer.callback_mode_method = AnimationMixer.ANIMATION_CALLBACK_MODE_METHOD_IMMEDIATE
	if scene.has_node("Events"):
		scene.get_node("Events").fired.connect(func(type, name, locator): events.append([type, name, locator]))

	var result = {"rest": snapshot(scene), "meshes": meshes(scene), "animations": animations(player)}
	first.free()
	result.machines = machines(tree) if tree else null
	result.steps = []
	for step in job.get("steps", []):
		result.steps.append(drive(scene, tree, player, step))
	result.samples = []
	for sample in job.get("samples", []):
		# The end of a loop is its start to Godot 4, and the two differ where the loop has a seam.
		player.get_animation(sample.animation).loop_mode = Animation.LOOP_NONE
		player.play(sample.animation)
		player.seek(sample.time, true)
		result.samples.append(snapshot(scene))
	result.events = {}
	for name in job.get("listen", {}):
		player.stop()
		events = []
		player.play(name)
		for _step in 40:
			player.advance(job.listen[name] / 40)
		result.events[name] = events
	scene.free()
	return result

# A step may `travel`, `select` a machine or `play` an animation, and then lets `frames` of 0.05 s pass.
func drive(scene, tree, player, step):
	events = []
	var selector = "parameters/%s/" % tree.get_meta("selector")
	if step.has("travel"):
		tree["parameters/%s/playback" % step.travel[0]].travel(step.travel[1])
	if step.has("select"):
		tree[selector + "transition_request"] = step.select
	if step.has("play"):
		player.play(step.play)
	for _frame in int(step.frames):
		(tree if tree.active else player).advance(0.05)
	return {"rigs": snapshot(scene), "driver": tree[selector + "current_state"], "active": tree.active, "events": events}

func animations(player):
	var found = {}
	for name in player.get_animation_list():
		var animation = player.get_animation(name)
		found[name] = {"length": snappedf(animation.length, 1e-6), "loop": animation.loop_mode == Animation.LOOP_LINEAR}
	return found

func machines(tree):
	var found = {}
	for name in tree.get_meta("initial_states"):
		var machine = tree.tree_root.get_node(name)
		found[name] = []
		for index in machine.get_transition_count():
			var transition = machine.get_transition(index)
			var ends = [machine.get_transition_from(index), machine.get_transition_to(index)]
			found[name].append(ends + [snappedf(transition.xfade_time, 1e-6), transition.get_meta("conditions", [])])
	return found

func numbers(t):
	var out = []
	for v in [t.basis.x, t.basis.y, t.basis.z, t.origin]:
		out += [v.x, v.y, v.z, 0]
	out[15] = 1
	return out

func children(node, type):
	return node.find_children("*", type, false, false)

func snapshot(scene):
	var rigs = {}
	for skeleton in children(scene, "Skeleton3D"):
		var rig = {"names": [], "matrices": [], "locators": {}, "visible": []}
		for bone in skeleton.get_bone_count():
			rig.names.append(skeleton.get_bone_name(bone))
			rig.matrices.append(numbers(skeleton.global_transform * skeleton.get_bone_global_pose(bone)))
		for attachment in children(skeleton, "BoneAttachment3D"):
			attachment.on_skeleton_update()
			for locator in attachment.get_children():
				rig.locators[locator.name] = numbers(locator.global_transform)
		for mesh in children(skeleton, "MeshInstance3D"):
			rig.visible.append(mesh.visible)
		rigs[skeleton.get_meta("geometry")] = rig
	return rigs

func meshes(scene):
	var found = []
	for skeleton in children(scene, "Skeleton3D"):
		for instance in children(skeleton, "MeshInstance3D"):
			found.append(range(instance.mesh.get_surface_count()).map(surface.bind(instance, skeleton)))
	return found

func surface(index, instance, skeleton):
	var arrays = instance.mesh.surface_get_arrays(index)
	var result = {"corners": [], "normals": [], "uvs": []}
	for vertex in arrays[Mesh.ARRAY_INDEX]:
		var bind = arrays[Mesh.ARRAY_BONES][4 * vertex]
		var bone = skeleton.get_bone_global_pose(instance.skin.get_bind_bone(bind))
		var skinning = skeleton.global_transform * bone * instance.skin.get_bind_pose(bind)
		var corner = skinning * arrays[Mesh.ARRAY_VERTEX][vertex] * arrays[Mesh.ARRAY_WEIGHTS][4 * vertex]
		var normal = skinning.basis * arrays[Mesh.ARRAY_NORMAL][vertex]
		var uv = arrays[Mesh.ARRAY_TEX_UV][vertex]
		result.corners.append([corner.x, corner.y, corner.z])
		result.normals.append([normal.x, normal.y, normal.z])
		result.uvs.append([uv.x, uv.y])
	var material = instance.get_active_material(index)
	var image = material.albedo_texture.get_image() if material.albedo_texture else null
	result.material = material.get_meta("material")
	result.texture = [image.get_width(), image.get_height(), material.texture_filter] if image else null
	result.texel = image.get_pixel(0, 0).to_html() if image else null
	result.glows = material.emission_texture != null
	return result
