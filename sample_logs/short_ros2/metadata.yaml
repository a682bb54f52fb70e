rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 299600000000
  files:
  - duration:
      nanoseconds: 299600000000
    message_count: 3456
    path: short_ros2.db3
    starting_time:
      nanoseconds_since_epoch: 1700000000000000000
  message_count: 3456
  relative_file_paths:
  - short_ros2.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1700000000000000000
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 750
    topic_metadata:
      name: /pose
      offered_qos_profiles: []
      serialization_format: cdr
      type: geometry_msgs/msg/Pose
      type_description_hash: 
        RIHS01_d501954e9476cea2996984e812054b68026ae0bfae789d9a10b23daf35cc90fa
  - message_count: 750
    topic_metadata:
      name: /velocity
      offered_qos_profiles: []
      serialization_format: cdr
      type: geometry_msgs/msg/Twist
      type_description_hash: 
        RIHS01_9c45bf16fe0983d80e3cfe750d6835843d265a9a6c46bd2e609fcddde6fb8d2a
  - message_count: 375
    topic_metadata:
      name: /sonar_left
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Float32
      type_description_hash: 
        RIHS01_7170d3d8f841f7be3172ce5f4f59f3a4d7f63b0447e8b33327601ad64d83d6e2
  - message_count: 375
    topic_metadata:
      name: /sonar_front
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Float32
      type_description_hash: 
        RIHS01_7170d3d8f841f7be3172ce5f4f59f3a4d7f63b0447e8b33327601ad64d83d6e2
  - message_count: 375
    topic_metadata:
      name: /sonar_right
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Float32
      type_description_hash: 
        RIHS01_7170d3d8f841f7be3172ce5f4f59f3a4d7f63b0447e8b33327601ad64d83d6e2
  - message_count: 112
    topic_metadata:
      name: /controllers/move_forward
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 47
    topic_metadata:
      name: /controllers/back_up
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 137
    topic_metadata:
      name: /controllers/slow_down
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 115
    topic_metadata:
      name: /controllers/turn
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 59
    topic_metadata:
      name: /controllers/steer_to_object
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 123
    topic_metadata:
      name: /controllers/keep_distance
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 100
    topic_metadata:
      name: /controllers/scan_camera
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 44
    topic_metadata:
      name: /controllers/centre_camera
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/Bool
      type_description_hash: 
        RIHS01_feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9
  - message_count: 94
    topic_metadata:
      name: /behaviour
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/String
      type_description_hash: 
        RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
  version: 9
